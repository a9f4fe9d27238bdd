package importer_test

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/internal/edit"
	"pinx/internal/importer"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// network is the example plan in a file.
type network struct {
	testing.TB
	path string
}

// example runs some further statements after the example's.
func example(t testing.TB, statements string) network {
	t.Helper()
	n := network{t, filepath.Join(t.TempDir(), "plan.db")}
	n.must(store.Create(t.Context(), n.path, store.ExampleSQL+statements))
	return n
}

func (n network) must(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

func at(exchange string) importer.Chooser {
	return func(p *plan.Plan) (*plan.Exchange, error) { return p.Exchange(exchange), nil }
}

// run imports a file that has been read, and returns the report or the first error as text.
func (n network) run(file importer.Import, err error) string {
	report := importer.Report{Limit: 100}
	if err == nil {
		err = importer.Run(n.Context(), n.path, file, edit.Options{Now: time.Now()}, &report)
	}
	if err != nil {
		return err.Error()
	}
	return report.String()
}

func (n network) view(use func(*store.Tx, io.Writer) error) string {
	n.Helper()
	tx, err := store.View(n.Context(), n.path)
	n.must(err)
	defer tx.Close()
	var text strings.Builder
	n.must(use(tx, &text))
	return text.String()
}

func (n network) dump() string {
	n.Helper()
	return n.view(func(tx *store.Tx, w io.Writer) error {
		text, err := tx.Dump(n.Context())
		_, writeErr := io.WriteString(w, text)
		return cmp.Or(err, writeErr)
	})
}

func (n network) call(exchange, from, digits string) routing.Decision {
	n.Helper()
	p, err := store.Load(n.Context(), n.path)
	n.must(err)
	return routing.Route(p, routing.Call{Exchange: exchange, From: from, Dialled: number.Text(digits), At: time.Now()})
}

// has asks for each of some parts in a text, but not for those that start with !.
func (n network) has(text string, parts ...string) {
	n.Helper()
	for _, part := range parts {
		if part, unwanted := strings.CutPrefix(part, "!"); strings.Contains(text, part) == unwanted {
			n.Errorf("want %q to be there (%t) in\n%.2000s", part, !unwanted, text)
		}
	}
}

// refuses imports each file, and asks for its message and an unchanged plan.
func (n network) refuses(run func(file string) string, cases ...[2]string) {
	n.Helper()
	before := n.dump()
	for _, c := range cases {
		n.has(run(c[0]), c[1], "!Committed")
	}
	if n.dump() != before {
		n.Error("a refused file has changed the plan")
	}
}
