#!/bin/bash
# Puts this version's packages in /deb/this, and those of a made-up next release in /deb/next.
set -euo pipefail
rm -rf /deb/*
cp -r build/deb /deb/this

version=$(sed -n "s/^default_version = '\(.*\)'/\1/p" extension/pg_generalize.control)
cp "build/lib/pg_generalize/_extension/pg_generalize--$version.sql" extension/released/
sed -i "s/\([\"']\)$version\1/\1999.0.0\1/" extension/pg_generalize.control \
    python_lib/pg_generalize/__init__.py
DPKG_DEB_COMPRESSOR_LEVEL=0 make --silent deb
cp -r build/deb /deb/next
