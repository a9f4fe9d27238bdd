package daemon

import (
	"context"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// tellSystemd reports that the router is ready, then that it lives, and at last that it is stopping.
// Outside systemd it does nothing. A message that is lost shows there, as a timeout.
func tellSystemd(ctx context.Context) {
	notify := func(state string) { _, _ = systemd.SdNotify(false, state) }
	notify(systemd.SdNotifyReady)
	period, _ := systemd.SdWatchdogEnabled(false)
	alive := time.Tick(period / 3) // nil without a watchdog
	for {
		select {
		case <-alive:
			notify(systemd.SdNotifyWatchdog)
		case <-ctx.Done():
			notify(systemd.SdNotifyStopping)
			return
		}
	}
}
