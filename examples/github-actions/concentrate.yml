# Copy this to .github/workflows/ in a repository that has your area files in config/.
# It needs no secret. Concentrate's docs/git.md shows how to make the two identities and the variables that it reads.
name: Concentrate

on:
  pull_request:
    paths: ["config/**"]
  push:
    branches: [main]
  # A hotfix comes with no merge, so look for one every hour.
  schedule:
    - cron: "17 * * * *"
  workflow_dispatch:
    inputs:
      digest:
        description: The digest of the plan to apply, from the summary of a run that failed
      on-drift:
        description: What to do with areas that were changed outside git
        type: choice
        options: [keep, overwrite]

permissions: {}

defaults:
  run:
    # Naming the shell turns pipefail on.
    shell: bash

env:
  CONCENTRATE_URL: ${{ vars.CONCENTRATE_URL }}
  CONCENTRATE_API: ${{ vars.CONCENTRATE_API }}
  CONCENTRATE_PACKAGE: ${{ vars.CONCENTRATE_PACKAGE }}
  # The areas belong to this name. If you rename the repository, write its old name here.
  MANAGER: ${{ github.repository }}

jobs:
  plan:
    # A pull request from a fork is given no OIDC token.
    if: github.event_name == 'pull_request' && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Install Concentrate
        run: |
          npm install --prefix "$RUNNER_TEMP/concentrate" "$CONCENTRATE_PACKAGE"
          echo "$RUNNER_TEMP/concentrate/node_modules/.bin" >> "$GITHUB_PATH"
      - uses: azure/login@v3
        with:
          client-id: ${{ vars.AZURE_PLAN_CLIENT_ID }}
          tenant-id: ${{ vars.AZURE_TENANT_ID }}
          allow-no-subscriptions: true
      - name: Sign in to Concentrate
        run: |
          token=$(az account get-access-token --resource "$CONCENTRATE_API" --query accessToken --output tsv)
          echo "::add-mask::$token"
          echo "CONCENTRATE_KEY=$token" >> "$GITHUB_ENV"
      - name: Plan
        id: plan
        run: concentrate plan config --manager "$MANAGER" --prune --on-drift keep --format markdown > "$RUNNER_TEMP/plan.md"
      - name: Show the plan, or why it was refused
        if: ${{ !cancelled() && steps.plan.outcome != 'skipped' }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          cat "$RUNNER_TEMP/plan.md" >> "$GITHUB_STEP_SUMMARY"
          gh pr comment "$NUMBER" --body-file "$RUNNER_TEMP/plan.md"

  apply:
    if: github.event_name != 'pull_request'
    runs-on: ubuntu-latest
    concurrency: concentrate-apply
    permissions:
      contents: write
      id-token: write
      pull-requests: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      # Always the newest commit, so that running an old run again cannot undo later merges.
      - uses: actions/checkout@v5
        with:
          ref: main
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Install Concentrate
        run: |
          npm install --prefix "$RUNNER_TEMP/concentrate" "$CONCENTRATE_PACKAGE"
          echo "$RUNNER_TEMP/concentrate/node_modules/.bin" >> "$GITHUB_PATH"
      - uses: azure/login@v3
        with:
          client-id: ${{ vars.AZURE_APPLY_CLIENT_ID }}
          tenant-id: ${{ vars.AZURE_TENANT_ID }}
          allow-no-subscriptions: true
      - name: Sign in to Concentrate
        run: |
          token=$(az account get-access-token --resource "$CONCENTRATE_API" --query accessToken --output tsv)
          echo "::add-mask::$token"
          echo "CONCENTRATE_KEY=$token" >> "$GITHUB_ENV"
      - name: Apply the plan that was reviewed
        id: apply
        env:
          DIGEST: ${{ inputs.digest }}
          ON_DRIFT: ${{ inputs.on-drift || 'keep' }}
        run: |
          commit=$(git rev-parse HEAD)
          files=(config --manager "$MANAGER" --prune --on-drift "$ON_DRIFT")
          # Only a plan's last line is sure to be no user's text.
          digest_in() { tail -n 1 | sed -n 's/^Digest: .\([0-9a-f]*\).$/\1/p'; }

          status=0
          concentrate plan "${files[@]}" --format markdown --detailed-exitcode > "$RUNNER_TEMP/plan.md" || status=$?
          cat "$RUNNER_TEMP/plan.md" >> "$GITHUB_STEP_SUMMARY"
          if [ "$status" = 1 ]; then exit 1; fi

          if [ "$status" = 0 ]; then
            # With no changes there is nothing to review. The apply still records files that have caught up.
            DIGEST=$(digest_in < "$RUNNER_TEMP/plan.md")
          elif [ -z "$DIGEST" ]; then
            number=$(gh api "repos/$GITHUB_REPOSITORY/commits/$commit/pulls" --jq 'map(select(.merged_at))[0].number // empty')
            if [ -n "$number" ]; then
              DIGEST=$(gh api "repos/$GITHUB_REPOSITORY/issues/$number/comments" --paginate --jq '.[]
                | select(.user.login == "github-actions[bot]" and (.body | startswith("### Concentrate plan")))
                | .body | rtrimstr("\n")' | digest_in)
            fi
          fi
          if ! concentrate apply "${files[@]}" --expect-plan "${DIGEST:-unreviewed}" --yes --message "$GITHUB_REPOSITORY@$commit"; then
            echo "::error::The plan was not applied. Review it in the summary, and run this workflow by hand with its digest."
            exit 1
          fi
      - name: Bring drift into git
        if: ${{ !cancelled() && steps.apply.outcome != 'skipped' }}
        run: |
          status=0
          concentrate drift config --manager "$MANAGER" --format markdown > "$RUNNER_TEMP/drift.md" || status=$?
          if [ "$status" = 1 ]; then exit 1; fi

          open=$(gh pr list --limit 1000 --json number,headRefName --jq '.[] | "\(.number) \(.headRefName)"')
          branch=concentrate-drift/none
          unapplied=0
          if [ "$status" = 2 ]; then
            echo "::warning::Some areas were changed outside git, and are kept as they are. The summary lists them."
            cat "$RUNNER_TEMP/drift.md" >> "$GITHUB_STEP_SUMMARY"
            # The summary may be cut short, and this list never is.
            concentrate drift config --manager "$MANAGER" --json > "$RUNNER_TEMP/drift.json" || [ $? = 2 ]
            unapplied=$(grep -c '"fileChanged": true' "$RUNNER_TEMP/drift.json" || true)
            concentrate export config --manager "$MANAGER"
            git add --all config
            # The same drift gets the same name, so it is proposed once.
            branch=concentrate-drift/$(git diff --cached | cat - "$RUNNER_TEMP/drift.md" | git hash-object --stdin)
            if [[ "$open" != *" $branch"* ]] && ! git diff --cached --quiet; then
              title='Take in config that was changed outside git'
              head=$branch-$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT
              git -c user.name='github-actions[bot]' -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
                commit --message "$title"
              git push origin "HEAD:refs/heads/$head"
              gh pr create --base main --head "$head" --title "$title" --body-file "$RUNNER_TEMP/drift.md"
            fi
          fi
          # Any other such pull request is about drift that is gone.
          while read -r number head; do
            if [[ "$head" == concentrate-drift/* && "$head" != "$branch"* ]]; then gh pr close "$number"; fi
          done <<< "$open"
          if [ "$unapplied" != 0 ]; then
            echo "::error::A merged edit is not applied, because its area has drifted. The summary names it."
            exit 1
          fi
