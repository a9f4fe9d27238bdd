package daemon

import (
	"encoding/json"
	"os"
	"os/exec"
	"syscall"

	"pinx/internal/cli"
	"pinx/internal/pbx"
)

// courierFlag makes a run of the router deliver one alert, given as JSON, and do nothing else.
const courierFlag = "deliver-alert"

// sendCourier leaves an alert to a process of its own. Asterisk holds a call until its AGI program has
// exited, so with --stdio this process cannot wait for the receiver.
func (r *router) sendCourier(a pbx.Alert) {
	if r.webhookURL == "" {
		return
	}
	if err := r.startCourier(a); err != nil {
		r.webhook.note(a, err)
	}
}

func (r *router) startCourier(a pbx.Alert) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	text, err := json.Marshal(a)
	if err != nil {
		return err
	}
	// The environment keeps the caller and the URL's secret out of the process list.
	cmd := exec.Command(self, "--log-level", r.logLevel, "--log-format", r.logFormat)
	cmd.Env = append(os.Environ(), "PINX_EMERGENCY_WEBHOOK="+r.webhookURL, "PINX_DELIVER_ALERT="+string(text))
	cmd.Stderr, cmd.SysProcAttr = os.Stderr, &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	return cmd.Process.Release()
}

// actAsCourier is the work of that process.
func (r *router) actAsCourier() error {
	var a pbx.Alert
	if err := json.Unmarshal([]byte(r.courier), &a); err != nil {
		return cli.Usagef("--%s: %w", courierFlag, err)
	}
	err := r.webhook.deliver(a)
	r.webhook.note(a, err)
	if err != nil {
		return cli.ErrReported
	}
	return nil
}
