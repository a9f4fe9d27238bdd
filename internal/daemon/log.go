package daemon

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

const (
	// maxQueued is how many bytes of log may wait for a slow reader. Lines that have no level of
	// zerolog's, which are the emergency calls, get as much again.
	maxQueued = 4 << 20
	// flushPause gathers the lines of a busy router into fewer writes.
	flushPause = 5 * time.Millisecond
	// closePatience is how long a stalled reader can hold up the exit.
	closePatience = time.Second
)

func wantsText(format string, w io.Writer) (bool, error) {
	switch format {
	case "json", "text":
		return format == "text", nil
	case "auto":
		f, ok := w.(*os.File)
		return ok && term.IsTerminal(int(f.Fd())), nil
	}
	return false, fmt.Errorf("--log-format %q is not json, text or auto", format)
}

func newLogger(q *logQueue, level zerolog.Level, text bool) zerolog.Logger {
	var w io.Writer = q
	if text {
		w = textLog{q}
	}
	return zerolog.New(w).Level(level).Hook(zerolog.HookFunc(func(e *zerolog.Event, _ zerolog.Level, _ string) {
		var buf [len(time.RFC3339Nano)]byte
		e.Bytes(zerolog.TimestampFieldName, time.Now().Truncate(time.Millisecond).AppendFormat(buf[:0], time.RFC3339Nano))
	}))
}

// textLog words each line for a person to read. A ConsoleWriter alone would drop the line's level, by
// which the queue knows an emergency call.
type textLog struct{ queue *logQueue }

func (t textLog) Write(event []byte) (int, error) { return t.WriteLevel(zerolog.InfoLevel, event) }

// WriteLevel queues the text of an event in JSON.
func (t textLog) WriteLevel(level zerolog.Level, event []byte) (int, error) {
	var line bytes.Buffer
	console := zerolog.ConsoleWriter{Out: &line, NoColor: true, TimeFormat: time.DateTime}
	if _, err := console.Write(event); err != nil {
		return 0, err
	}
	_, err := t.queue.WriteLevel(level, line.Bytes())
	return len(event), err
}

// logQueue stands between the calls and the log's reader, so that no call waits for a full disk or
// a stalled journal. When it is full it drops lines, and counts them.
type logQueue struct {
	out     io.Writer
	dropped atomic.Uint64
	wake    chan struct{}
	closing chan struct{}
	closed  chan struct{}

	mu     sync.Mutex
	queued []byte
}

func newLogQueue(out io.Writer) *logQueue {
	q := &logQueue{out: out, wake: make(chan struct{}, 1), closing: make(chan struct{}), closed: make(chan struct{})}
	go q.drain()
	return q
}

func (q *logQueue) Write(line []byte) (int, error) { return q.WriteLevel(zerolog.InfoLevel, line) }

// WriteLevel queues a line.
func (q *logQueue) WriteLevel(level zerolog.Level, line []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch n := len(q.queued); {
	case n >= 2*maxQueued, n >= maxQueued && level != zerolog.NoLevel:
		q.dropped.Add(1)
		return len(line), nil
	case n == 0:
		select {
		case q.wake <- struct{}{}:
		default:
		}
	}
	q.queued = append(q.queued, line...)
	return len(line), nil
}

func (q *logQueue) drain() {
	defer close(q.closed)
	var batch []byte
	for last := false; !last; {
		select {
		case <-q.wake:
		case <-q.closing:
			last = true
		}
		q.mu.Lock()
		batch, q.queued = q.queued, batch[:0]
		q.mu.Unlock()
		if len(batch) > 0 {
			n, _ := q.out.Write(batch)
			q.dropped.Add(uint64(bytes.Count(batch[n:], []byte("\n"))))
		}
		select {
		case <-time.After(flushPause):
		case <-q.closing:
		}
	}
}

// Close writes what is queued.
func (q *logQueue) Close() {
	close(q.closing)
	select {
	case <-q.closed:
	case <-time.After(closePatience):
	}
}
