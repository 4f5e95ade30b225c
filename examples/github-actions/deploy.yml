# Copy this to .github/workflows/ in your copy of Concentrate, to deploy the service itself.
# It needs no secret. docs/deploy.md shows how to make the identity and the variables that it reads.
name: Deploy Concentrate

on:
  push:
    branches: [main]
  # A run that is started by hand always deploys.
  workflow_dispatch:

permissions: {}

defaults:
  run:
    # Naming the shell turns pipefail on.
    shell: bash

env:
  CONCENTRATE_URL: ${{ vars.CONCENTRATE_URL }}

jobs:
  deploy:
    runs-on: ubuntu-latest
    concurrency: concentrate-deploy
    permissions:
      contents: read
      id-token: write
    env:
      GROUP: ${{ vars.AZURE_RESOURCE_GROUP }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - run: npm run package
      - uses: azure/login@v3
        with:
          client-id: ${{ vars.AZURE_DEPLOY_CLIENT_ID }}
          tenant-id: ${{ vars.AZURE_TENANT_ID }}
          subscription-id: ${{ vars.AZURE_SUBSCRIPTION_ID }}
      - name: Ask what is deployed
        id: deployed
        run: |
          fingerprint=$(az group show --name "$GROUP" --query tags.concentrateDeployed --output tsv)
          echo "fingerprint=$fingerprint" >> "$GITHUB_OUTPUT"
      - name: Deploy
        # A deployment restarts the service, so it is made only for a new package, template or grant. The comparison
        # is with the last one that succeeded, since the run for the commit before may have failed or been dropped.
        if: github.event_name == 'workflow_dispatch' || steps.deployed.outputs.fingerprint != hashFiles('.cache/package/**', 'infra/**')
        env:
          FINGERPRINT: ${{ hashFiles('.cache/package/**', 'infra/**') }}
        run: |
          record() { az group update --name "$GROUP" --set "tags.concentrateDeployed=$1" --output none; }
          record unfinished
          # Otherwise the next command installs Bicep, and may say so in its output.
          az bicep install
          app=$(az deployment group create --resource-group "$GROUP" --name concentrate \
            --parameters infra/main.bicepparam --query properties.outputs.appName.value --output tsv)
          az functionapp deployment source config-zip --resource-group "$GROUP" --name "$app" \
            --src concentrate.zip --build-remote false
          curl --fail --silent --show-error --retry 10 --retry-all-errors "$CONCENTRATE_URL/health"
          record "$FINGERPRINT"
