// Summary runs `go test` with its arguments, and also says which tests were skipped and why.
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

// event is a line of `go test -json`.
type event struct {
	test
	Action, Output string
}

// summarise writes each package's result, the output of whatever did not pass, and last the skips.
func summarise(w io.Writer, events io.Reader) error {
	var skips []string
	unfinished := map[test]string{}
	for decoder := json.NewDecoder(events); decoder.More(); {
		var e event
		if err := decoder.Decode(&e); err != nil {
			return err
		}
		switch {
		case e.Test == "" && e.Action == "fail": // a panic or a timeout leaves tests with no result
			for t, output := range unfinished {
				if t.Package == e.Package {
					fmt.Fprint(w, output)
				}
			}
		case e.Output == "PASS\n" || strings.HasPrefix(e.Output, "=== ") || strings.HasPrefix(e.Output, "? "):
		case e.Test == "":
			fmt.Fprint(w, e.Output)
		case e.Action == "output":
			unfinished[e.test] += e.Output
		case e.Action == "fail":
			fmt.Fprint(w, unfinished[e.test])
			delete(unfinished, e.test)
		case e.Action == "skip":
			reason, _, _ := strings.Cut(unfinished[e.test], "--- SKIP")
			skips = append(skips, fmt.Sprintf("%s %s\n    %s\n", e.Package, e.Test, strings.TrimSpace(reason)))
			delete(unfinished, e.test)
		case e.Action == "pass":
			delete(unfinished, e.test)
		}
	}
	_, err := fmt.Fprintf(w, "\nTests skipped: %d\n%s", len(skips), strings.Join(skips, ""))
	return err
}
