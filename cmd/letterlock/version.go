package main

// version is in the source, and not set by the build, so that a clone and an archive give the same binary.
const version = "0.1.0"
