// Summary runs `go test` with its arguments, and ends by saying which tests were skipped or failed, and why.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "go test:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	cmd := exec.Command("go", append([]string{"test", "-json"}, args...)...)
	cmd.Stderr = os.Stderr
	events, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	if err := summarise(os.Stdout, events); err != nil {
		return errors.Join(err, cmd.Process.Kill())
	}
	return cmd.Wait()
}

type test struct{ Package, Test string }

// entry names the test, with the first lines of what it said.
func (t test) entry(output []byte) string {
	const shown = 3
	entry := t.Package + " " + t.Test + "\n"
	for line := range strings.Lines(string(output)) {
		if strings.HasPrefix(line, "--- ") || strings.Count(entry, "\n") > shown {
			break
		}
		entry += "    " + strings.TrimSpace(line) + "\n"
	}
	return entry
}

// event is a line of `go test -json`.
type event struct {
	test
	Action, Output string
}

// summarise writes each package's result and the output of whatever did not pass. The lists of
// skips and failures come last, where no PBX's log can bury them.
func summarise(w io.Writer, events io.Reader) error {
	var skips, failures []string
	unfinished := map[test][]byte{}
	for decoder := json.NewDecoder(events); decoder.More(); {
		var e event
		if err := decoder.Decode(&e); err != nil {
			return err
		}
		switch {
		case e.Test == "" && e.Action == "fail": // a panic or a timeout leaves tests with no result
			for t, output := range unfinished {
				if t.Package == e.Package {
					fmt.Fprintf(w, "%s", output)
					failures = append(failures, t.entry(output))
				}
			}
		case e.Output == "PASS\n" || strings.HasPrefix(e.Output, "=== ") || strings.HasPrefix(e.Output, "? "):
		case e.Test == "":
			fmt.Fprint(w, e.Output)
		case e.Action == "output":
			unfinished[e.test] = append(unfinished[e.test], e.Output...)
		case e.Action == "fail":
			fmt.Fprintf(w, "%s", unfinished[e.test])
			failures = append(failures, e.entry(unfinished[e.test]))
			delete(unfinished, e.test)
		case e.Action == "skip":
			skips = append(skips, e.entry(unfinished[e.test]))
			delete(unfinished, e.test)
		case e.Action == "pass":
			delete(unfinished, e.test)
		}
	}
	_, err := fmt.Fprintf(w, "\nTests skipped: %d\n%sTests failed: %d\n%s",
		len(skips), strings.Join(skips, ""), len(failures), strings.Join(failures, ""))
	return err
}
