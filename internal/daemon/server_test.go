package daemon_test

import (
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/test/routertest"
)

// stall opens a connection and sends a text.
func stall(t *testing.T, r *router, text string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", r.Listen)
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	must(t, conn.SetDeadline(time.Now().Add(routertest.Patience)))
	_, _ = io.WriteString(conn, text) // the router may hang up before it has read it all
	return conn
}

func awaitHangUp(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the router kept the connection")
	}
}

func (r *router) awaitFailures(t *testing.T, reason, count string) {
	t.Helper()
	r.AwaitPage(t, "/metrics", `pinx_connection_failures_total{reason="`+reason+`"} `+count+"\n")
}

func TestASilentPeerIsTimedOut(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		r := routerOf(pbx).start(t, "--timeout=50ms")
		awaitHangUp(t, stall(t, r, ""))
		awaitHangUp(t, stall(t, r, "agi_network: yes\n"))
		r.awaitFailures(t, "timeout", "2")
	})
}

func TestStalledPeersLockNoCallOut(t *testing.T) {
	r := start(t, "--max-connections=3")
	oldest, younger := stall(t, r, ""), stall(t, r, "")
	stall(t, r, "")
	must(t, contains(r.Answer(t, abroad), "carrier-a"))
	awaitHangUp(t, oldest)
	r.awaitFailures(t, "evicted", "1")
	_, err := routertest.AskAGI(younger, "201", abroad)
	must(t, err)
}

func TestBadInputCostsOneConnection(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		r := routerOf(pbx).start(t)
		stall(t, r, "").Close() // a port probe is no failure
		awaitHangUp(t, stall(t, r, "GET / HTTP/1.1\n\n"))
		awaitHangUp(t, stall(t, r, "agi_request: "+strings.Repeat("x", max(agi.MaxInput, esl.MaxFrame))))
		r.awaitFailures(t, "protocol", "2")
		must(t, contains(r.Answer(t, abroad), "carrier-a"))
	})
}

func TestAPanicCostsOneCall(t *testing.T) {
	var calls atomic.Int32
	r := &router{serve: func(rw io.ReadWriter, responder *pbx.Responder) error {
		if calls.Add(1) == 1 {
			panic("a bug")
		}
		return asterisk.Serve(rw, responder)
	}}
	awaitHangUp(t, stall(t, r.start(t), ""))
	r.Log.Line(t, `"level":"error"`, "panic: a bug", "server_test.go")
	r.awaitFailures(t, "panic", "1")
	must(t, contains(r.Answer(t, abroad), "carrier-a"))
}

func TestStoppingFinishesOpenQuestions(t *testing.T) {
	r := start(t)
	must(t, contains(r.Get(t, "/readyz"), "200 ready"))
	open := stall(t, r, routertest.AGIEnvironment("201"))
	r.AwaitPage(t, "/metrics", "pinx_connections 1\n")

	r.cancel()
	must(t, contains(r.Get(t, "/readyz"), "503 draining"))
	answer, err := routertest.FinishAGI(open, abroad)
	must(t, errors.Join(err, contains(answer, "carrier-a")))
	if status := r.status(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	must(t, contains(r.Log.String(), `"message":"call"`, `"message":"stopped"`))
}
