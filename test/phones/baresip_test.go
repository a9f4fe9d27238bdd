package phones_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"
)

// patience bounds every wait. Only a failing test waits that long.
const patience = 15 * time.Second

var registered = regexp.MustCompile(`\bOK\b|32mOK`)

// A phone is one baresip process, worked through its control socket.
type phone struct {
	device
	dir     string
	control net.Conn

	mu     sync.Mutex
	events []event // that no step has taken yet
}

// A device says how a phone is set up.
type device struct {
	Name      string
	Endpoint  string
	Transport string  // udp, tcp or tls
	Pitch     float64 // in hertz, of the tone that it sends for speech
}

// An event is what baresip reports of a call, or its response to a command.
type event struct {
	Type    string
	Param   string
	PeerURI string
	Name    string `json:"peerdisplayname"`
	Data    string // of a response
}

// The audio ports are above those of the PBXs, because baresip binds them on every address. Its jitter
// buffer is off, because it can drop all that follows when a PBX starts to relay the far end's stream.
const baresipConfig = `sip_listen %[1]s:5060
sip_certificate %[3]s
net_interface %[1]s
ctrl_tcp_listen %[1]s:4444
rtp_ports 61000-65000
jitter_buffer_delay 0-0
audio_source aufile,%[2]s/voice.wav
audio_player aubridge,earpiece
audio_alert aubridge,bell
snd_path %[2]s
module_path /usr/lib/baresip/modules
module g711.so
module aufile.so
module aubridge.so
module sndfile.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
`

// startPhone runs baresip at addr until the test ends, and returns when it has registered.
func (o *office) startPhone(t *testing.T, d device, addr netip.Addr) *phone {
	t.Helper()
	p := &phone{device: d, dir: filepath.Join(o.Dir, "baresip-"+d.Name)}
	must(t, os.Mkdir(p.dir, 0o755))
	write(t, filepath.Join(p.dir, "config"), fmt.Sprintf(baresipConfig, addr, p.dir, filepath.Join(o.Dir, certificateFile)))
	write(t, filepath.Join(p.dir, "accounts"), fmt.Sprintf("<sip:%s@%s;transport=%s>;auth_pass=%s;regint=600\n",
		d.Endpoint, o.Addr.Addr(), d.Transport, o.Peer(d.Endpoint).Password))
	write(t, filepath.Join(p.dir, "voice.wav"), string(tone(d.Pitch, time.Minute)))

	log, err := os.Create(filepath.Join(p.dir, "log"))
	must(t, err)
	defer log.Close()
	cmd := exec.Command("baresip", "-4", "-s", "-f", p.dir)
	cmd.Stdout, cmd.Stderr = log, log
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // fails only if it has gone already
		_ = cmd.Wait()
	})

	p.until(t, "listens", func() bool {
		p.control, err = net.Dial("tcp", netip.AddrPortFrom(addr, 4444).String())
		return err == nil
	})
	go p.listen()
	p.until(t, "registers", func() bool { return registered.MatchString(p.do(t, "reginfo", "")) })
	return p
}

// listen reads netstrings until baresip ends.
func (p *phone) listen() {
	r := bufio.NewReader(p.control)
	for {
		var length int
		_, err := fmt.Fscanf(r, "%d:", &length)
		if err != nil {
			return
		}
		text := make([]byte, length+len(","))
		_, err = io.ReadFull(r, text)
		var e event
		if err != nil || json.Unmarshal(text[:length], &e) != nil {
			return
		}
		p.mu.Lock()
		p.events = append(p.events, e)
		p.mu.Unlock()
	}
}

// do runs one of baresip's commands, and returns what it prints.
func (p *phone) do(t *testing.T, command, argument string) string {
	t.Helper()
	text, err := json.Marshal(map[string]string{"command": command, "params": argument})
	must(t, err)
	_, err = fmt.Fprintf(p.control, "%d:%s,", len(text), text)
	must(t, err)
	return p.await(t, "").Data
}

// take removes the first event of a type, if one has come.
func (p *phone) take(kind string) (event, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.events, func(e event) bool { return e.Type == kind })
	if i < 0 {
		return event{}, false
	}
	e := p.events[i]
	p.events = slices.Delete(p.events, i, i+1)
	return e, true
}

func (p *phone) await(t *testing.T, kind string) (e event) {
	t.Helper()
	p.until(t, "reports "+kind, func() (ok bool) {
		e, ok = p.take(kind)
		return ok
	})
	return e
}

func (p *phone) until(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the phone %s never %s", p.Name, what)
		}
	}
}

func (p *phone) log() string {
	text, _ := os.ReadFile(filepath.Join(p.dir, "log")) // it was made before the phone started
	return string(text)
}
