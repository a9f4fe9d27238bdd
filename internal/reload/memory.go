package reload

/*
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
static void trim(void) { malloc_trim(0); }
#else
static void trim(void) {}
#endif
*/
import "C"

import "runtime/debug"

// releaseMemory gives back to the system what Go and SQLite have freed. The GNU C library would
// keep SQLite's part, once for each thread that a load has run on.
func releaseMemory() {
	debug.FreeOSMemory()
	C.trim()
}
