package reload_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"pinx/internal/reload"
	"pinx/store"
	"pinx/test/routertest"
)

// writeFirstFormat puts a plan that the first release wrote in place of the configured one.
func writeFirstFormat(t *testing.T, c reload.Config, endpoint string) {
	t.Helper()
	content, err := os.ReadFile("../../test/release/testdata/format1.sqlite")
	must(t, err)
	must(t, os.WriteFile(string(c.File), content, 0o644))
	routertest.Edit(t, string(c.File), routertest.Endpoint(endpoint))
}

func migrate(t *testing.T, c reload.Config, endpoint string) {
	t.Helper()
	tx, err := store.Edit(t.Context(), string(c.File))
	must(t, err)
	defer tx.Close()
	must(t, tx.Apply(t.Context(), routertest.Endpoint(endpoint)))
	must(t, tx.Commit(t.Context(), "migrate"))
}

// restartsOn checks what a router falls back on, and spoils the plan to do so.
func restartsOn(t *testing.T, c reload.Config, endpoint string) {
	t.Helper()
	must(t, os.Truncate(string(c.File), 0))
	serves(t, open(t, c), endpoint)
}

func TestTheFirstReleaseStillFindsItsLastGoodPlanAfterAMigration(t *testing.T) {
	c := berlin(t)
	writeFirstFormat(t, c, "before")
	open(t, c)
	migrate(t, c, "after")
	open(t, c)

	sum := sha256.Sum256([]byte(string(c.File) + "\x00berlin"))
	kept := routertest.Client(t, filepath.Join(c.StateDir, fmt.Sprintf("last-good-%x.db", sum[:8]))) // where that release looks
	var format int
	var endpoint string
	must(t, kept.QueryRow(`SELECT user_version, endpoint FROM pragma_user_version, trunks WHERE name = 'ber-main'`).Scan(&format, &endpoint))
	if format != 1 || endpoint != "before" {
		t.Errorf("it finds format %d with the endpoint %q", format, endpoint)
	}
	restartsOn(t, c, "after")
}

func TestTheLastGoodPlanIsTheLastServedWhateverItsFormatAndAge(t *testing.T) {
	backdate := func(c reload.Config) { must(t, os.Chtimes(string(c.File), time.Time{}, time.Now().Add(-time.Hour))) }

	c := berlin(t)
	open(t, c)
	writeFirstFormat(t, c, "restored")
	backdate(c)
	open(t, c)
	restartsOn(t, c, "restored")

	writeFirstFormat(t, c, "before")
	open(t, c)
	migrate(t, c, "after")
	backdate(c)
	open(t, c)
	restartsOn(t, c, "after")
}
