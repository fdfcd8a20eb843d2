# On a tag such as v0.3.0, builds the site and the packages, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: site
            system: ubuntu-24.04
            targets: wasm32-unknown-unknown
            build: scripts/web site && zip -qr "ductilab-${GITHUB_REF_NAME#v}-site.zip" site
          # The oldest runner, so that the package also installs on Debian 12.
          - name: linux
            system: ubuntu-22.04
            targets: x86_64-unknown-linux-gnu
            build: scripts/deb
          - name: windows
            system: ubuntu-24.04
            targets: x86_64-pc-windows-gnu
            packages: gcc-mingw-w64-x86-64 imagemagick zip
            build: scripts/windows
          - name: macos
            system: macos-14
            targets: aarch64-apple-darwin,x86_64-apple-darwin
            build: brew install bash findutils && scripts/macos
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        env:
          TARGETS: ${{ matrix.targets }}
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGETS"
      - name: Install the tools
        if: matrix.packages
        run: sudo apt-get update && sudo apt-get install --yes ${{ matrix.packages }}
      - name: Build
        run: ${{ matrix.build }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: |
            ductilab*.deb
            ductilab*.zip
          if-no-files-found: error

  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packages
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "Ductilab $GITHUB_REF_NAME" --notes "" packages/*
