package store

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"pinx/migrations"
)

// migration changes the schema and rows, and outgrows its cache, so that it reaches the file before
// it is committed. On an empty plan, from which the formats are read, it is quick.
const migration = `PRAGMA cache_size = 1;
	ALTER TABLE numbers ADD COLUMN desk TEXT;
	UPDATE numbers SET name = 'migrated';
	CREATE TABLE filler AS SELECT zeroblob(2000000) FROM numbers LIMIT 1;`

// useMigration makes this a later release, until the returned function is called.
func useMigration(t *testing.T, statements string) (restore func()) {
	later := fstest.MapFS{"9999_test.sql": {Data: []byte(statements)}}
	for _, name := range migrationNames() {
		later[name] = &fstest.MapFile{Data: mustGet(fs.ReadFile(schema, name))}
	}
	use := func(files fs.FS) { schema, formats = files, sync.OnceValues(readFormats) }
	use(later)
	restore = func() { use(migrations.FS) }
	t.Cleanup(restore)
	return restore
}

func mustGet[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func olderPlan(t *testing.T) (path string, content []byte) {
	path = filepath.Join(t.TempDir(), "plan.db")
	if err := Create(t.Context(), path, ExampleSQL); err != nil {
		t.Fatal(err)
	}
	return path, mustGet(os.ReadFile(path))
}

// isWhole checks that a plan whose migration broke off can be read, is as it was, and migrates.
func isWhole(t *testing.T, path string, before []byte) {
	t.Helper()
	if _, err := Load(t.Context(), path); err != nil {
		t.Fatalf("the earlier release cannot read it: %v", err)
	}
	restore := useMigration(t, migration)
	if _, err := Load(t.Context(), path); err != nil {
		t.Fatalf("the later release cannot read it: %v", err)
	}
	restore()
	if mustGet(Edit(t.Context(), path)).Close(); !bytes.Equal(before, mustGet(os.ReadFile(path))) {
		t.Error("it is not as it was")
	}

	useMigration(t, migration)
	tx := mustGet(Edit(t.Context(), path))
	defer tx.Close()
	var left int
	err := tx.Commit(t.Context(), "")
	if err == nil {
		err = tx.conn.QueryRowContext(t.Context(), `SELECT count(*) FROM numbers WHERE name <> 'migrated' OR desk`).Scan(&left)
	}
	if err != nil || left > 0 {
		t.Errorf("migrated again: %d rows left out, %v", left, err)
	}
}

func TestAPlanIsWholeAfterAKillInAMigration(t *testing.T) {
	const variable = "PINX_TEST_MIGRATE"
	if path := os.Getenv(variable); path != "" { // this is the process that is killed
		useMigration(t, migration+`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1e9 AND EXISTS (SELECT 1 FROM numbers))
			INSERT INTO filler SELECT max(i) FROM n`)
		mustGet(Edit(t.Context(), path))
		return
	}
	path, before := olderPlan(t)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+path)
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(2 * time.Minute); mustGet(os.Stat(path)).Size() < int64(len(before))+1e6; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the migration did not reach the file")
		}
	}
	if err := child.Process.Kill(); err != nil || child.Wait() == nil {
		t.Fatalf("the migration was not killed: %v", err)
	}
	isWhole(t, path, before)
}

func TestAPlanIsWholeAfterAFullDiskInAMigration(t *testing.T) {
	path, before := olderPlan(t)
	restore := useMigration(t, "PRAGMA max_page_count = 300;"+migration)
	if _, err := Edit(t.Context(), path); err == nil || !strings.Contains(err.Error(), "disk is full") {
		t.Fatalf("got %v, want a full disk", err)
	}
	restore()
	isWhole(t, path, before)
}
