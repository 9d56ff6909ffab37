// Compiled into the core for the tests alone, which check its codec directly.
[assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Scenarios")]
