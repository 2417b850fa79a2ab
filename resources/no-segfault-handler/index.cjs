// naudiodon requires segfault-handler, which is tied to one V8, takes over SIGSEGV and writes crash.log.
// The "overrides" entry in package.json puts this no-op in its place.
exports.registerHandler = () => undefined;
