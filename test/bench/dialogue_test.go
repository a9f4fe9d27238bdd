package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"pinx/test/rig"
)

// A dialogue is all that a real PBX and its router said on one connection.
type dialogue []turn

type turn struct {
	Router bool // else the PBX speaks
	Text   []byte
	Lines  int // by which the listener knows that the turn is over
}

// record stands between a site's PBX and a router while a call is made.
func record(b *testing.B, site *rig.Site, call func()) dialogue {
	b.Helper()
	site.Router.Kill()
	site.Spare.Start(b)
	defer site.Spare.Kill()
	l, err := net.Listen("tcp", site.Router.Addr.String())
	check(b, err)
	defer l.Close()

	var r recorder
	done := make(chan error, 1)
	go func() { done <- r.relay(l, site.Spare.Addr.String()) }()
	call()
	check(b, <-done)
	return r.dialogue.untilRouterIsDone(site.Flavour)
}

type recorder struct {
	mu       sync.Mutex
	dialogue dialogue
}

func (r *recorder) relay(l net.Listener, address string) error {
	pbx, err := l.Accept()
	if err != nil {
		return err
	}
	defer pbx.Close()
	router, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	defer router.Close()
	var both sync.WaitGroup
	for _, way := range []struct{ from, to net.Conn }{{pbx, router}, {router, pbx}} {
		both.Go(func() {
			// Either side may end by a reset.
			_, _ = io.Copy(way.to, io.TeeReader(way.from, speaker{r, way.from == router}))
			_ = way.to.(*net.TCPConn).CloseWrite()
		})
	}
	both.Wait()
	return nil
}

type speaker struct {
	*recorder
	router bool
}

func (s speaker) Write(text []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n := len(s.dialogue); n == 0 || s.dialogue[n-1].Router != s.router {
		s.dialogue = append(s.dialogue, turn{Router: s.router})
	}
	last := &s.dialogue[len(s.dialogue)-1]
	last.Text, last.Lines = append(last.Text, text...), last.Lines+bytes.Count(text, newline)
	return len(text), nil
}

var newline = []byte("\n")

// untilRouterIsDone drops what the PBX said once the router had stopped listening. After its last
// commands agi-router reads a reply to each, and esl-router nothing.
func (d dialogue) untilRouterIsDone(flavour rig.Flavour) dialogue {
	last := &d[len(d)-1]
	switch {
	case last.Router:
	case flavour == rig.FreeSWITCH:
		return d[:len(d)-1]
	default:
		last.Lines = d[len(d)-2].Lines
		last.Text = bytes.Join(slices.Collect(bytes.Lines(last.Text))[:last.Lines], nil)
	}
	return d
}

// hear reads a turn into buf, and returns it.
func (t turn) hear(conn net.Conn, buf []byte) ([]byte, error) {
	buf = buf[:0]
	for lines := 0; lines < t.Lines; {
		buf = slices.Grow(buf, 4096)
		n, err := conn.Read(buf[len(buf):cap(buf)])
		if err != nil {
			return buf, err
		}
		lines += bytes.Count(buf[len(buf):len(buf)+n], newline)
		buf = buf[:len(buf)+n]
	}
	return buf, nil
}

// replayArgument turns the test binary into replayServer.
const replayArgument = "replay"

// startReplay runs a process that says the router's part of the dialogue to whoever connects.
func (d dialogue) startReplay(b *testing.B, address string) {
	b.Helper()
	text, err := json.Marshal(d)
	check(b, err)
	path := filepath.Join(b.TempDir(), "dialogue.json")
	check(b, os.WriteFile(path, text, 0o644))
	self, err := os.Executable()
	check(b, err)
	p := start(b, self, replayArgument, path, address)
	p.await(b, func() error { return listening(address) })
}

func listening(address string) error {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	return conn.Close()
}

// replayServer parses, decides and logs nothing. Like a router, it keeps its goroutines and buffers.
func replayServer(path, address string) error {
	var d dialogue
	text, err := os.ReadFile(path)
	if err := errors.Join(err, json.Unmarshal(text, &d)); err != nil {
		return err
	}
	l, err := (&net.ListenConfig{KeepAlive: -1}).Listen(context.Background(), "tcp", address)
	if err != nil {
		return err
	}
	conns := make(chan net.Conn)
	for range 64 {
		go func() {
			var buf []byte
			for conn := range conns {
				buf = d.replay(conn, buf)
			}
		}()
	}
	for {
		conn, err := l.Accept()
		if err != nil {
			return err
		}
		conns <- conn
	}
}

func (d dialogue) replay(conn net.Conn, buf []byte) []byte {
	defer conn.Close()
	var err error
	for i := 0; i < len(d) && err == nil; i++ {
		if d[i].Router {
			_, err = conn.Write(d[i].Text)
		} else {
			buf, err = d[i].hear(conn, buf)
		}
	}
	return buf
}
