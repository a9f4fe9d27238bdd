package doctor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// The limits of one answer.
const (
	MaxAnswer = 64 << 20
	patience  = 30 * time.Second
)

// Console asks a PBX one thing at a time. It may be asked by several goroutines.
type Console interface {
	Ask(ctx context.Context, command string) (string, error)
	fmt.Stringer
}

// Command is a program and its arguments. What is asked follows them as one more, with no shell between.
type Command []string

// Usual returns the consoles of a PBX on this host.
func Usual() []Console { return []Console{Command{"asterisk", "-rx"}, Command{"fs_cli", "-x"}} }

// ParseCommand splits a command at its spaces. It completes the PBXs' own: without -rx, asterisk
// would start a PBX.
func ParseCommand(text string) (Command, error) {
	c := Command(strings.Fields(text))
	if len(c) == 0 {
		return nil, errors.New("it must name a command, such as 'asterisk -rx'")
	}
	if last := c[len(c)-1]; strings.HasPrefix(last, "-") && strings.HasSuffix(last, "x") || last == "--execute" {
		return c, nil
	}
	for _, word := range c {
		switch filepath.Base(word) {
		case "asterisk":
			return append(c, "-rx"), nil
		case "fs_cli":
			return append(c, "-x"), nil
		}
	}
	return c, nil
}

// String leaves out the arguments, which may hold a password.
func (c Command) String() string { return c[0] }

var colour = regexp.MustCompile("\x1b\\[[0-9;]*m|\r")

// Ask runs the command and returns what it prints.
func (c Command) Ask(ctx context.Context, command string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var out, complaint limited
	cmd := exec.CommandContext(ctx, c[0], append(c[1:len(c):len(c)], command)...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &complaint, time.Second
	err := cmd.Run()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", errors.New("it is not on PATH")
	case out.full:
		return "", errTooLong
	case ctx.Err() != nil:
		return "", fmt.Errorf("it did not answer within %s", patience)
	case strings.HasPrefix(out.text.String(), "-ERR"): // an answer, though fs_cli fails with it
	case err != nil && complaint.text.Len() > 0:
		first, _, _ := strings.Cut(complaint.text.String(), "\n")
		return "", fmt.Errorf("%.200q", colour.ReplaceAllString(first, ""))
	case err != nil:
		return "", err
	}
	return colour.ReplaceAllString(out.text.String(), ""), nil
}

var errTooLong = fmt.Errorf("its answer is longer than %d MiB", MaxAnswer>>20)

// limited is a buffer that refuses more than MaxAnswer.
type limited struct {
	text bytes.Buffer
	full bool
}

func (l *limited) Write(p []byte) (int, error) {
	if l.full = l.text.Len()+len(p) > MaxAnswer; l.full {
		return 0, errTooLong
	}
	return l.text.Write(p)
}
