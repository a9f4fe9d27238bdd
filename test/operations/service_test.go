package operations_test

import (
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// manager plays systemd's part: it holds the socket for calls, and hears what the router tells it.
type manager struct {
	address string
	socket  *os.File
	notices net.PacketConn
}

func newManager(t *testing.T) *manager {
	rig.RequireNamespaces(t)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer l.Close()
	m := &manager{address: l.Addr().String()}
	m.socket, err = l.(*net.TCPListener).File()
	must(t, err)
	m.notices, err = net.ListenPacket("unixgram", "@pinx-test-"+m.address)
	must(t, err)
	t.Cleanup(func() { must(t, errors.Join(m.socket.Close(), m.notices.Close())) })
	return m
}

func (m *manager) start(t *testing.T, pbx routertest.PBX, args ...string) *router {
	cmd := berlin(t, pbx, args...)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `LISTEN_PID=$$ exec "$0" "$@"`}, cmd.Args...)
	cmd.ExtraFiles = []*os.File{m.socket}
	cmd.Env = append(cmd.Env, "LISTEN_FDS=1", "WATCHDOG_USEC=300000", "NOTIFY_SOCKET="+m.notices.LocalAddr().String())
	r := launch(t, pbx, cmd)
	m.hears(t, "READY=1")
	return r
}

func (m *manager) hears(t *testing.T, want string) {
	t.Helper()
	must(t, m.notices.SetDeadline(time.Now().Add(routertest.Patience)))
	for notice, n := make([]byte, 100), 0; string(notice[:n]) != want; {
		var err error
		if n, _, err = m.notices.ReadFrom(notice); err != nil {
			t.Fatalf("no %s: %v", want, err)
		}
	}
}

func TestARestartUnderSystemdRefusesNobody(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		m, path := newManager(t), routertest.NewPlan(t)
		const callers = 4
		var answered atomic.Int64
		var done atomic.Bool
		var calling sync.WaitGroup
		for range callers {
			calling.Go(func() {
				for !done.Load() {
					answer, err := pbx.AskAt(m.address, "201", abroad)
					if err = errors.Join(err, contains(answer, "carrier-a")); err != nil {
						t.Error(err)
						return
					}
					answered.Add(1)
					time.Sleep(time.Millisecond)
				}
			})
		}
		defer calling.Wait()
		defer done.Store(true)

		for range 5 {
			before := answered.Load()
			r := m.start(t, pbx, "--plan", path)
			m.hears(t, "WATCHDOG=1")
			routertest.Await(t, func() error {
				if answered.Load() < before+2*callers && !t.Failed() {
					return errors.New("no calls are answered")
				}
				return nil
			})
			must(t, r.cmd.Process.Signal(syscall.SIGTERM))
			m.hears(t, "STOPPING=1")
			must(t, r.wait())
		}
		m.start(t, pbx, "--plan", path) // for those that are waiting
	})
}

func TestARouterOutlivesSIGHUPAndItsLog(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		cmd := berlin(t, pbx)
		log, err := cmd.StderrPipe()
		must(t, err)
		must(t, cmd.Start())
		r := &router{Router: routertest.Router{PBX: pbx}, cmd: cmd, wait: cmd.Wait}
		defer r.kill()
		go func() { _, _ = io.Copy(&r.Log, log) }() // until it is closed
		r.AwaitListening(t)

		must(t, errors.Join(log.Close(), cmd.Process.Signal(syscall.SIGHUP)))
		routertest.Await(t, func() error {
			must(t, contains(r.Answer(t, abroad), "carrier-a"))
			if r.Metric(t, "pinx_log_dropped_lines_total") == 0 {
				return errors.New("no line has been dropped")
			}
			return nil
		})
	})
}

func TestStdio(t *testing.T) {
	cmd := command(t, "agi-router", "--stdio")
	cmd.Env = append(cmd.Env, "PINX_PLAN="+routertest.NewPlan(t, routertest.Endpoint("classic")), "PINX_EXCHANGE=berlin", "PINX_TIMEOUT=5m")
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	must(t, errors.Join(inErr, outErr))
	r := launch(t, routertest.Asterisk, cmd)
	answer, err := routertest.AskAGI(struct {
		io.Reader
		io.Writer
	}{out, in}, "201", abroad)
	must(t, errors.Join(err, contains(answer, "classic"), r.wait(), contains(r.Log.String(), `"message":"call"`)))

	must(t, contains(output(t, 1, command(t, "agi-router", "--stdio")), "no question came"))
}

// asNobody makes a command run as the packaged units do: able to write to its own directory alone.
func asNobody(t *testing.T, cmd *exec.Cmd) *exec.Cmd {
	const nobody = 65534
	cmd.Path = filepath.Join(cmd.Dir, "command")
	must(t, os.WriteFile(cmd.Path, read(t, cmd.Args[0]), 0o755))
	must(t, errors.Join(os.Chmod(filepath.Dir(cmd.Dir), 0o755), os.Chown(cmd.Dir, nobody, nobody)))
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	return cmd
}

func TestARouterNeedsOnlyToReadThePlan(t *testing.T) {
	for _, mode := range []string{"DELETE", "WAL"} {
		t.Run(mode, func(t *testing.T) {
			path := routertest.NewPlan(t, "PRAGMA journal_mode = "+mode)
			r := start(t, routertest.Asterisk, asNobody(t, berlin(t, routertest.Asterisk, "--plan", path)))
			routertest.Edit(t, path, routertest.Endpoint("closed"))
			r.AwaitAnswer(t, abroad, "closed")

			client := routertest.Client(t, path)
			for _, name := range []string{"open", "still-open"} {
				_, err := client.Exec(routertest.Endpoint(name))
				must(t, err)
				r.AwaitAnswer(t, abroad, name)
			}
			must(t, client.Close())
			routertest.Edit(t, path, routertest.Endpoint("last"))
			r.AwaitAnswer(t, abroad, "last")
			r.AwaitPage(t, "/healthz", `"status":"ok"`)
		})
	}
}

// Asterisk holds the call until the program has exited.
func TestStdioExitsBeforeItsAlertIsTaken(t *testing.T) {
	var got routertest.Log
	free := make(chan struct{})
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(&got, io.MultiReader(r.Body, strings.NewReader("\n"))) // what is missing fails the test
		<-free
	}))
	defer receiver.Close()
	release := sync.OnceFunc(func() { close(free) })
	defer release()

	cmd := command(t, "agi-router", "--stdio", "--exchange=berlin", "--timeout=5m", "--emergency-webhook", receiver.URL)
	log, logErr := os.Create(filepath.Join(t.TempDir(), "log"))
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	must(t, errors.Join(logErr, inErr, outErr))
	defer log.Close()
	cmd.Stderr = log
	must(t, cmd.Start())
	_, askErr := routertest.AskAGI(struct {
		io.Reader
		io.Writer
	}{out, in}, "201", "112")
	_, endErr := io.Copy(io.Discard, out)
	must(t, errors.Join(askErr, endErr, cmd.Wait()))

	got.Line(t, `"phone":"201"`, `"location":"+493023125200"`)
	release()
	routertest.Await(t, func() error { return contains(string(read(t, log.Name())), "emergency alert sent") })
}
