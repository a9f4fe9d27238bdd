package rig

import (
	"database/sql"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3" // the plan is edited as an administrator would, by plain SQL
)

// A Plan is a plan file.
type Plan struct {
	Path string
	db   *sql.DB
}

// NewPlan makes an empty plan with planctl and fills it.
func NewPlan(t testing.TB, script string) *Plan {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	planctl(t, "init", path)
	db, err := sql.Open("sqlite3", path)
	check(t, err)
	t.Cleanup(func() { db.Close() })
	p := &Plan{Path: path, db: db}
	p.Edit(t, script)
	return p
}

// Edit runs SQL in one transaction.
func (p *Plan) Edit(t testing.TB, script string) {
	t.Helper()
	_, err := p.db.Exec("BEGIN IMMEDIATE;" + script + ";COMMIT")
	check(t, err)
}

// lines returns an exchange's accesses and trunks, without their addresses.
func (p *Plan) lines(t testing.TB, exchange string) []*Peer {
	t.Helper()
	rows, err := p.db.Query(`
		SELECT coalesce(endpoint, name), 'access' FROM accesses WHERE exchange = ?1 UNION ALL
		SELECT coalesce(endpoint, name), kind FROM trunks WHERE exchange = ?1`, exchange)
	check(t, err)
	defer rows.Close()
	var peers []*Peer
	for rows.Next() {
		var peer Peer
		check(t, rows.Scan(&peer.Endpoint, &peer.Kind))
		if !strings.HasPrefix(peer.Endpoint, absentPrefix) {
			peers = append(peers, &peer)
		}
	}
	check(t, rows.Err())
	return peers
}

// planctl runs the command and returns its standard output.
func planctl(t testing.TB, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(command("planctl"), args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("planctl %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return out
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
