package daemon_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pinx/test/routertest"
)

// receiver returns the URL of a webhook, and what it has been sent.
func receiver(t *testing.T, answer http.HandlerFunc) (string, *routertest.Log) {
	var got routertest.Log
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // what is missing fails the test
		_, _ = got.Write([]byte(r.Method + " " + string(body) + "\n"))
		answer(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL + "/secret", &got
}

func accept(http.ResponseWriter, *http.Request) {}

func TestOnlyAnEmergencyCallIsPostedToTheWebhook(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		url, got := receiver(t, accept)
		r, began := routerOf(pbx).start(t, "--emergency-webhook", url), time.Now()
		r.Answer(t, abroad)
		r.Answer(t, "0112")
		r.Log.Line(t, "emergency alert sent")
		r.stop()

		var alert struct {
			Text, Phone, Location, Dialled string
			Time                           time.Time
			Routed                         bool
		}
		must(t, json.Unmarshal([]byte(strings.TrimPrefix(got.String(), "POST ")), &alert))
		must(t, contains(alert.Text, "Emergency call to 112 from 201 at berlin", "+493023125200"))
		if alert.Phone != "201" || alert.Location != "+493023125200" || alert.Dialled != "112" || !alert.Routed || alert.Time.Before(began) {
			t.Errorf("got %s", got)
		}
	})
}

func TestAnEmergencyCallWithNoWayOutIsPostedToo(t *testing.T) {
	url, got := receiver(t, accept)
	start(t, "--emergency-webhook", url, "--plan", routertest.NewPlan(t, routertest.Unsound)).Answer(t, "112")
	got.Line(t, `"routed":false`, "could NOT be put through")
}

func TestAReceiverThatHangsHoldsUpNoCallAndNoLaterAlert(t *testing.T) {
	free := make(chan struct{})
	defer close(free)
	url, got := receiver(t, func(http.ResponseWriter, *http.Request) { <-free })
	r := start(t, "--emergency-webhook", url)
	for _, dialled := range []string{"112", "110"} {
		must(t, contains(r.Answer(t, dialled), "carrier-a"))
		got.Line(t, `"dialled":"`+dialled)
	}
	if strings.Contains(r.Log.String(), "alert") {
		t.Errorf("an attempt ended before the calls were answered:\n%s", &r.Log)
	}
}

func TestAnAlertIsTriedAgainAndNotRedirected(t *testing.T) {
	t.Parallel()
	var attempts atomic.Int32
	url, got := receiver(t, func(w http.ResponseWriter, r *http.Request) {
		if attempts.Add(1) == 1 {
			http.Redirect(w, r, "/login", http.StatusFound)
		}
	})
	r := start(t, "--emergency-webhook", url)
	r.Answer(t, "112")
	r.Log.Line(t, "will try again", "302")
	r.Log.Line(t, "emergency alert sent")
	if strings.Count(got.String(), "POST ") != 2 || attempts.Load() != 2 {
		t.Errorf("want two POSTs, got:\n%s", got)
	}
}

func TestALostAlertIsLoggedWithoutTheURL(t *testing.T) {
	t.Parallel()
	url, _ := receiver(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	r := start(t, "--emergency-webhook", url)
	must(t, contains(r.Answer(t, "112"), "carrier-a"))
	r.stop()
	r.Log.Line(t, `"level":"error"`, "nobody was told", `"from":"201"`)
	if strings.Contains(r.Log.String(), "secret") {
		t.Errorf("the URL is in the log:\n%s", &r.Log)
	}
}
