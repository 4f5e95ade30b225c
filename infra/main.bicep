metadata description = 'Concentrate on Azure Functions (Flex Consumption) and Blob Storage, with no secret in any setting.'

@description('What one caller may do. Give one of sha256, oid and role. There is no field for a key in the clear.')
@sealed()
type Grant = {
  @description('The author of this caller\'s writes in the history.')
  @minLength(1)
  name: string

  @description('The SHA-256 of a key, in hex, as `concentrate key` prints it.')
  @minLength(64)
  @maxLength(64)
  sha256: string?

  @description('The object id of an Entra user, service principal or managed identity.')
  @minLength(36)
  @maxLength(36)
  oid: string?

  @description('An app role of the registration that entraAudiences names.')
  role: string?

  @description('Area names, in which * matches anything.')
  read: string[]?

  @description('Areas on which a write may be tried as a dry run, but not made. Plan implies read.')
  plan: string[]?

  @description('Area names, in which * matches anything. Write implies read.')
  write: string[]?

  @description('An ISO 8601 time with its zone, such as 2030-01-31T00:00:00Z, from which the grant no longer holds.')
  @minLength(17)
  expires: string?
}

@description('Starts the name of every resource: lower-case letters, digits and inner hyphens. Changing it later makes a new, empty service.')
@minLength(2)
@maxLength(18)
param name string = 'concentrate'

@description('A region that offers Flex Consumption.')
param location string = resourceGroup().location

@description('Who may call. With none, the service refuses everyone.')
param grants Grant[] = []

@description('The audiences to accept in Entra tokens: the client id of the API\'s app registration, and its URI. With none, Entra tokens are refused.')
param entraAudiences string[] = []

@description('The id of the tenant that issues those tokens.')
param entraTenant string = tenant().tenantId

@description('The major version of Node. Choose 22 in a cloud that does not offer 24 yet.')
param nodeVersion '22' | '24' = '24'

@description('The memory of each instance. CPU and price grow with it. A request\'s body may be 8 MiB with 512, and 32 MiB with more.')
param instanceMemoryMB 512 | 2048 | 4096 = 512

@description('The most instances that HTTP traffic may start.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 10

@description('Instances that are kept warm, and paid for while idle.')
@minValue(0)
param alwaysReadyInstances int = 0

@description('Requests that one instance holds at once. A long poll counts for as long as it waits.')
@minValue(1)
@maxValue(1000)
param httpConcurrency int = 100

@description('Copies in one data centre (LRS), across zones (ZRS), or in a second region as well (GRS, GZRS). Choose before the first deployment: a later one cannot add or take away zones.')
param storageRedundancy 'LRS' | 'ZRS' | 'GRS' | 'GZRS' = 'LRS'

@description('Puts a delete lock on the storage account. Whoever deploys then needs the right to manage locks, as Owner has.')
param lockStorage bool = false

@description('How long deleted blobs and containers can be restored, and how old a superseded blob version may grow.')
@minValue(1)
@maxValue(365)
param retentionDays int = 30

@description('The most telemetry to take in a day, in GB. It is text because Bicep has no decimals.')
param dailyLogGB string = '0.16'

@description('More app settings, such as CONCENTRATE_MAX_STALE_MS. They win over the template\'s own. Give a secret as a Key Vault reference.')
param settings { *: string } = {}

@description('Tags for every resource.')
param tags { *: string } = {}

var suffix = uniqueString(resourceGroup().id, name)
var storageName = '${take(replace(name, '-', ''), 11)}${suffix}'
var insightsName = '${name}-insights'
var packageContainer = 'app-package'
var blobEndpoint = 'https://${storageName}.blob.${environment().suffixes.storage}/'

// The service may not make these itself: a deleted container cannot be restored once its name is used again.
var areasContainer = settings.?CONCENTRATE_CONTAINER ?? 'areas'

// The host holds a whole body, at many times its size, before the service can ask for a key.
// The service takes four fifths of this, so that it is the one to refuse a body that is somewhat too large.
var hostBodyMiB = instanceMemoryMB == 512 ? 10 : 40

var entraGrants = filter(grants, grant => contains(grant, 'oid') || contains(grant, 'role'))
var entraSettings = !empty(entraAudiences)
  ? {
      CONCENTRATE_ENTRA_TENANT: entraTenant
      CONCENTRATE_ENTRA_AUDIENCE: join(entraAudiences, ',')
      CONCENTRATE_ENTRA_AUTHORITY: environment().authentication.loginEndpoint
    }
  : empty(entraGrants) ? {} : fail('A grant by oid or role needs entraAudiences. See docs/access.md')

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2023-01-31' = {
  name: '${name}-identity'
  location: location
  tags: tags
}

module storage 'modules/storage.bicep' = {
  name: '${name}-storage'
  params: {
    name: storageName
    location: location
    tags: tags
    redundancy: storageRedundancy
    retentionDays: retentionDays
    containers: [areasContainer, '${areasContainer}-journal', packageContainer]
    locked: lockStorage
    principalId: identity.properties.principalId
  }
}

module monitoring 'modules/monitoring.bicep' = {
  name: '${name}-monitoring'
  params: {
    workspaceName: '${name}-logs'
    insightsName: insightsName
    location: location
    tags: tags
    dailyLogGB: dailyLogGB
    principalId: identity.properties.principalId
  }
}

module app 'modules/function-app.bicep' = {
  name: '${name}-app'
  params: {
    name: '${name}-${suffix}'
    location: location
    tags: tags
    identityName: identity.name
    insightsName: insightsName
    storageName: storageName
    packageUrl: '${blobEndpoint}${packageContainer}'
    nodeVersion: nodeVersion
    instanceMemoryMB: instanceMemoryMB
    maximumInstances: maximumInstances
    alwaysReadyInstances: alwaysReadyInstances
    httpConcurrency: httpConcurrency
    grants: grants
    settings: {
      NODE_ENV: 'production'
      FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: string(hostBodyMiB * 1024 * 1024)
      CONCENTRATE_STORAGE: blobEndpoint
      CONCENTRATE_CREATE_CONTAINERS: 'false'
      ...entraSettings
      ...settings
    }
  }
  dependsOn: [storage, monitoring]
}

// Azure changes the case of output names that are not camel case.
output endpoint string = app.outputs.url
output appName string = app.outputs.name
output storageAccount string = storageName
output areasContainerId string = resourceId(
  'Microsoft.Storage/storageAccounts/blobServices/containers',
  storageName,
  'default',
  areasContainer
)
