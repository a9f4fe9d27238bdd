package live

import (
	"context"
	"runtime/debug"
)

// checkEach looks at each plan once it is in force.
func (l *Plan) checkEach(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-l.taken:
		}
		debug.FreeOSMemory()
	}
}
