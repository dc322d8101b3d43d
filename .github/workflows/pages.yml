# Builds the full book and publishes it. This workflow has not been run on GitHub.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      LFRPS_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - id: pages
        uses: actions/configure-pages@v6
      - name: Note the site's address
        run: echo "LFRPS_SITE_URL=$URL" >> "$GITHUB_ENV"
        env:
          URL: ${{ steps.pages.outputs.base_url }}
      - run: make .venv/.test verify
      - run: .venv/bin/lfrps build --pdf --browser
      - name: Try the buttons as a reader would
        id: buttons
        run: make end-to-end
        continue-on-error: true
      - name: If they fail, publish the book without them
        if: steps.buttons.outcome != 'success'
        run: |
          echo "::warning::The notebooks did not run in the browser, so the book has no buttons."
          .venv/bin/lfrps build --pdf
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
