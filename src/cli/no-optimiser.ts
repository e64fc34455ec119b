import { setFlagsFromString } from 'node:v8';

// The daemon has no hot loop, and V8's optimising compiler keeps 4 MiB resident once it has run.
setFlagsFromString('--no-opt');
