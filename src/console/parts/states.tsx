/** What stands in for a view that is loading, empty or refused. */
import type { ComponentChildren, VNode } from 'preact';
import { messageOf, Problem } from '../../base/problem.js';
import { ConcentrateError, isOutage } from '../../client/error.js';
import type { Load } from '../use-load.js';

interface NoticeProps {
  tone: 'info' | 'warning' | 'danger';
  title: string;
  children?: ComponentChildren;
}

export function Notice({ tone, title, children }: NoticeProps): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'info' ? 'status' : 'alert'}>
      <strong>{title}</strong>
      <div>{children}</div>
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <div>{children}</div>
    </div>
  );
}

export function Waiting({ children = 'Loading…' }: { children?: string }): VNode {
  return (
    <p class="waiting" role="status">
      {children}
    </p>
  );
}

function headline(error: unknown): string {
  if (error instanceof Problem) return 'This cannot be saved';
  if (!(error instanceof ConcentrateError)) return 'Something went wrong in this page';
  if (error.written === 'unknown') return 'The change may or may not have been saved';
  if (error.status === 403) return 'Not allowed';
  if (error.status === 404) return 'Not found';
  return isOutage(error) ? 'The service is not available' : 'This was refused';
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }): VNode {
  return (
    <Notice tone="danger" title={headline(error)}>
      <p>{messageOf(error)}</p>
      {retry && isOutage(error) && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </Notice>
  );
}

export function Loaded<T>({
  load,
  children,
}: {
  load: Load<T>;
  children(value: T): ComponentChildren;
}): ComponentChildren {
  if (load.error !== undefined) return <Failure error={load.error} retry={load.retry} />;
  return load.value === undefined ? <Waiting /> : children(load.value);
}
