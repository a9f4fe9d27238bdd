package routertest

import (
	"database/sql"
	"path/filepath"
	"testing"

	"pinx/store"
)

// Abroad is a number that Berlin's phones dial through the trunk ber-main.
const Abroad = "00033199001234"

// Faulty is an edit that SQLite accepts and that does not compile.
const Faulty = `UPDATE exchanges SET country = 'QQ' WHERE name = 'munich'`

// Mended undoes Faulty.
const Mended = `UPDATE exchanges SET country = 'DE' WHERE name = 'munich'`

// Unsound is an edit that compiles, and leaves Berlin with no emergency call.
const Unsound = `DELETE FROM routes WHERE plan = 'emergency' AND trunk LIKE 'ber-%'`

// Endpoint returns an edit that gives ber-main another endpoint, which then shows in the answer for Abroad.
func Endpoint(name string) string {
	return `UPDATE trunks SET endpoint = '` + name + `' WHERE name = 'ber-main'`
}

// NewPlan makes a file with the reference network and some edits, and returns its path.
func NewPlan(t testing.TB, edits ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	Must(t, store.Create(t.Context(), path, store.ExampleSQL))
	for _, edit := range edits {
		Edit(t, path, edit)
	}
	return path
}

// Client opens a plan as any SQL client would, on one connection that lasts until it is closed.
func Client(t testing.TB, path string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite3", path+"?_busy_timeout=90000")
	Must(t, err)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { db.Close() })
	return db
}

// Edit runs SQL in a client of its own.
func Edit(t testing.TB, path, statements string) {
	t.Helper()
	db := Client(t, path)
	_, err := db.Exec(statements)
	Must(t, err)
	Must(t, db.Close())
}
