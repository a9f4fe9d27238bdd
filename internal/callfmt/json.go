// Package callfmt reads calls that people and programs ask about, and writes the decisions for them.
package callfmt

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"pinx/plan"
	"pinx/routing"
)

// MaxBytes is the longest call in JSON.
const MaxBytes = 64 << 10

// Decode reads one call in JSON, and completes it. A misspelt field is an error.
func Decode(p *plan.Plan, data []byte) (routing.Call, error) {
	call := routing.Call{Seed: rand.Uint64()}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&call); err != nil {
		return call, fmt.Errorf("not a call in JSON: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return call, errors.New("not a call in JSON: more follows the object")
	}
	if call.Exchange == "" && len(p.Exchanges) == 1 {
		call.Exchange = p.Exchanges[0].Name
	}
	if call.At.IsZero() {
		call.At = time.Now()
	}
	if p.Exchange(call.Exchange) == nil {
		return call, fmt.Errorf("the plan has no exchange %.64q", call.Exchange)
	}
	return call, nil
}

// Failure is the line that answers a line that is no call.
type Failure struct {
	Error string `json:"error"`
	Line  int    `json:"line"`
}

// Batch answers each line of calls with a line, and returns how many were no call. It skips blank
// lines, and answers as soon as the input pauses, so a program can hold a dialogue with it.
func Batch[Answer any](p *plan.Plan, in io.Reader, out io.Writer, answer func(*plan.Plan, routing.Call) Answer) (bad int, err error) {
	r, w := bufio.NewReaderSize(in, MaxBytes), bufio.NewWriter(out)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for n := 1; ; n++ {
		line, readErr := readLine(r)
		switch {
		case errors.Is(readErr, io.EOF):
			return bad, w.Flush()
		case readErr != nil && !errors.Is(readErr, errTooLong):
			return bad, errors.Join(readErr, w.Flush())
		case readErr != nil || len(line) > 0:
			call, problem := Decode(p, line)
			if readErr != nil {
				problem = readErr
			}
			if problem == nil {
				err = encoder.Encode(answer(p, call))
			} else {
				bad++
				err = encoder.Encode(Failure{fmt.Sprintf("line %d: %v", n, problem), n})
			}
		}
		if err == nil && r.Buffered() == 0 {
			err = w.Flush()
		}
		if err != nil {
			return bad, err
		}
	}
}

var errTooLong = fmt.Errorf("longer than %d bytes", MaxBytes)

// readLine returns io.EOF only when no line is left.
func readLine(r *bufio.Reader) ([]byte, error) {
	line, err := r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = r.ReadSlice('\n')
		}
		return nil, errTooLong
	}
	if len(line) > 0 {
		err = nil
	}
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff"))), err
}
