#!/bin/sh
# Gives the real checker's version, and never finishes a check. Never edit this file: see mod.rs.
case $1 in -*) exec "$REAL_VERIPB" "$@" ;; esac
while :; do :; done
