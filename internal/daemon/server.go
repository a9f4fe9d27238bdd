package daemon

import (
	"container/list"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"github.com/rs/zerolog"
)

// failure is why a connection got no answer.
type failure string

const (
	forbidden failure = "forbidden" // not in --allow
	evicted   failure = "evicted"   // closed to make room
	timedOut  failure = "timeout"
	broken    failure = "protocol" // bad input, or a peer that left halfway
	panicked  failure = "panic"
)

const (
	// standingWorkers stay between connections, and so keep the stacks that they have grown.
	standingWorkers = 64
	acceptPause     = 20 * time.Millisecond
)

// server gives each connection to a goroutine, within limits.
type server struct {
	handle  func(net.Conn) error
	limit   int
	timeout time.Duration
	log     zerolog.Logger // sampled
	debug   zerolog.Logger // not sampled, so that its lines crowd out no warning
	failed  func(failure)

	mu   sync.Mutex
	open list.List // of net.Conn, oldest first
}

// serve accepts connections until the context ends, and returns once all have been dealt with.
func (s *server) serve(ctx context.Context, l net.Listener) {
	defer context.AfterFunc(ctx, func() { l.Close() })()
	var workers sync.WaitGroup
	defer workers.Wait()
	idle := make(chan *list.Element)
	defer close(idle)
	for range standingWorkers {
		workers.Go(func() {
			for entry := range idle {
				s.answer(entry)
			}
		})
	}
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // out of descriptors or memory, which passes
			s.log.Error().Err(err).Msg("cannot accept a connection")
			time.Sleep(acceptPause)
			continue
		}
		entry := s.admit(conn)
		select {
		case idle <- entry:
		default:
			workers.Go(func() { s.answer(entry) })
		}
	}
}

// admit makes room by closing the oldest connection. A question takes milliseconds, so that one has
// stalled; refusing the newest instead would let stalled peers lock every call out.
func (s *server) admit(conn net.Conn) *list.Element {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.open.Len() >= s.limit {
		s.open.Remove(s.open.Front()).(net.Conn).Close()
	}
	return s.open.PushBack(conn)
}

func (s *server) count() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.open.Len()
}

func (s *server) answer(entry *list.Element) {
	conn := entry.Value.(net.Conn)
	defer func() {
		if v := recover(); v != nil {
			s.failed(panicked)
			s.log.Error().Stringer("peer", conn.RemoteAddr()).Bytes("stack", debug.Stack()).Msgf("panic: %v", v)
		}
		s.mu.Lock()
		s.open.Remove(entry) // does nothing if it has been evicted
		s.mu.Unlock()
		conn.Close()
	}()
	began := time.Now()
	err := conn.SetDeadline(began.Add(s.timeout))
	if err == nil {
		err = s.handle(conn)
	}
	if e := s.debug.Debug(); e.Enabled() {
		e.Stringer("peer", conn.RemoteAddr()).Stringer("took", time.Since(began)).Msg("connection ended")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		why := failureOf(err)
		s.failed(why)
		s.log.Warn().Stringer("peer", conn.RemoteAddr()).Str("reason", string(why)).Err(err).Msg("connection failed")
	}
}

func failureOf(err error) failure {
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return timedOut
	case errors.Is(err, net.ErrClosed):
		return evicted
	}
	return broken
}
