/** The real JavaScript clients, kept to loopback. */
import { load } from '@azure/app-configuration-provider';
import { ConfigurationMapFeatureFlagProvider, FeatureManager } from '@microsoft/feature-management';
import { OFREPProvider } from '@openfeature/ofrep-provider';
import { OpenFeature } from '@openfeature/server-sdk';
import pMap from 'p-map';
import { vi } from 'vitest';
import { KEY, USERS } from './service.js';

export function loadProvider(connectionString, options = {}) {
  vi.stubEnv('AZURE_APP_CONFIGURATION_TRACING_DISABLED', 'true');
  const clientOptions = { allowInsecureConnection: true, retryOptions: { maxRetries: 0 } };
  return load(connectionString, { replicaDiscoveryEnabled: false, clientOptions, ...options });
}

export function featuresOf(settings) {
  return new FeatureManager(new ConfigurationMapFeatureFlagProvider(settings));
}

export async function loadFeatures(connectionString) {
  return featuresOf(await loadProvider(connectionString, { featureFlagOptions: { enabled: true } }));
}

export async function openFeature(url, area, headers = [['Authorization', `Bearer ${KEY}`]]) {
  const baseUrl = `${url}/areas/${area}`;
  await OpenFeature.setProviderAndWait(baseUrl, new OFREPProvider({ baseUrl, headers }));
  return OpenFeature.getClient(baseUrl);
}

async function chosen(isOn) {
  const on = await pMap(USERS, isOn, { concurrency: 8 });
  return USERS.filter((_, at) => on[at]);
}

/** The users for whom a flag is on, through OFREP and through Microsoft's provider and library. */
export async function chosenInJavaScript(service, area, flag) {
  const client = await openFeature(service.url, area);
  const features = await loadFeatures(service.connectionString(area));
  return {
    ofrep: await chosen(async (targetingKey) => {
      const { value, errorMessage } = await client.getBooleanDetails(flag, false, { targetingKey });
      if (errorMessage) throw new Error(errorMessage);
      return value;
    }),
    library: await chosen((userId) => features.isEnabled(flag, { userId })),
  };
}
