package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
)

const (
	// An alert is tried again after firstRetry, and then at twice the distance each time, for about a minute.
	firstRetry   = time.Second
	maxAttempts  = 7
	alertTimeout = 10 * time.Second // for each attempt
	// maxAlerts bounds those on their way, should every phone call for help while the receiver hangs.
	maxAlerts = 256
	// alertPatience is how long the alerts on their way can hold up the router's exit.
	alertPatience = 5 * time.Second
)

// A webhook tells somebody on site of each emergency call. Each alert has a goroutine of its own, so
// neither the call nor a later alert waits for the receiver.
type webhook struct {
	url    string // may hold a secret, so it is never logged
	log    zerolog.Logger
	client *http.Client
	lost   atomic.Uint64

	ctx     context.Context
	giveUp  context.CancelFunc
	room    chan struct{}
	sending sync.WaitGroup
}

func validateWebhook(text string) error {
	u, err := url.Parse(text)
	if text != "" && (err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https") {
		return errors.New("--emergency-webhook must be a URL that starts with http:// or https://")
	}
	return nil
}

func newWebhook(url string, log zerolog.Logger) *webhook {
	// After most redirects a client sends a GET with no body, whose success would hide a lost alert.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	w := &webhook{url: url, log: log, client: &http.Client{Timeout: alertTimeout, CheckRedirect: stay}, room: make(chan struct{}, maxAlerts)}
	w.ctx, w.giveUp = context.WithCancel(context.Background())
	return w
}

// alert never blocks. It does nothing without a URL.
func (w *webhook) alert(a pbx.Alert) {
	if w.url == "" {
		return
	}
	select {
	case w.room <- struct{}{}:
		w.sending.Go(func() {
			w.note(a, w.deliver(a))
			<-w.room
		})
	default:
		w.note(a, fmt.Errorf("%d alerts are waiting for the receiver already", maxAlerts))
	}
}

// Close gives the alerts on their way some time to arrive.
func (w *webhook) Close() {
	defer w.giveUp()
	defer time.AfterFunc(alertPatience, w.giveUp).Stop()
	w.sending.Wait()
}

func (w *webhook) note(a pbx.Alert, err error) {
	if err == nil {
		w.log.Info().Str("call", a.Call).Msg("emergency alert sent")
		return
	}
	w.lost.Add(1)
	w.log.Error().Err(err).Str("call", a.Call).Str("from", a.Phone).Msg("nobody was told of an emergency call: check --emergency-webhook")
}

func (w *webhook) deliver(a pbx.Alert) error {
	body, err := json.Marshal(struct {
		Text string `json:"text"`
		pbx.Alert
	}{alertText(a), a})
	if err != nil {
		return err
	}
	for attempt, pause := 1, firstRetry; ; attempt, pause = attempt+1, 2*pause {
		err := w.post(body)
		if err == nil || attempt == maxAttempts {
			return err
		}
		w.log.Warn().Err(err).Str("call", a.Call).Msg("cannot send an emergency alert: will try again")
		select {
		case <-w.ctx.Done():
			return err
		case <-time.After(pause):
		}
	}
}

func (w *webhook) post(body []byte) error {
	request, err := http.NewRequestWithContext(w.ctx, http.MethodPost, w.url, bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := w.client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the receiver answered with status %d", response.StatusCode)
	}
	return nil
}

func withoutURL(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}

// alertText is for a receiver that only shows a message. It leaves out the caller's name, which the
// caller may have chosen and a chat service would read as markup.
func alertText(a pbx.Alert) string {
	text := fmt.Sprintf("Emergency call to %s from %s at %s, %s.", a.Dialled, a.Phone, a.Exchange, a.Time.Format(time.DateTime+" MST"))
	if !a.Location.IsZero() {
		text += fmt.Sprintf(" The emergency service is given the number %s.", a.Location)
	}
	if !a.Routed {
		text += " The call could NOT be put through."
	}
	return text
}
