// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written so
import { expect, it } from 'vitest';
import { workspace } from './workspace.js';

it('warns when it copies an inherited list with the results of its references', async () => {
  const { run, service } = await workspace();
  const config = { password: 'hunter2-pw', args: ['-p', '${password}'], plain: ['a'] };
  await service.set({ area: 'base', expand: true, config }, { area: 'app', extend: 'base' });
  expect((await run('patch app plain.0=b')).stderr).toBe('');
  const { stdout, stderr } = await run('patch app args.0=-q');
  expect(stderr).toMatch(/^warning: \/args is made from references .* It holds a secret/);
  expect(stdout).not.toContain('hunter');
});

it('warns when a key is spelled as plans spell a flag', async () => {
  const { run, service } = await workspace();
  await service.set({ area: 'app', flags: { beta: true } });
  expect((await run('patch app flags.other=1')).stderr).toBe('');
  expect((await run('patch app flags.beta.enabled=false')).stderr).toContain('Use: concentrate flag app beta');
});
