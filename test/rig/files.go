package rig

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"text/template"
)

// configure fills dir with a PBX's configuration: the files shipped in dialplan-examples/kind,
// unchanged, and the templates in test/rig/kind, given data. At a restart they are there already.
func configure(t testing.TB, dir, kind string, data any) {
	t.Helper()
	err := os.CopyFS(dir, os.DirFS(filepath.Join(repository, "dialplan-examples", kind)))
	if errors.Is(err, fs.ErrExist) {
		return
	}
	check(t, err)
	templates, err := template.ParseGlob(filepath.Join(repository, "test", "rig", kind, "*"))
	check(t, err)
	for _, each := range templates.Templates() {
		file, err := os.OpenFile(filepath.Join(dir, each.Name()), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644)
		check(t, err)
		check(t, each.Execute(file, data))
		check(t, file.Close())
	}
}

// exportFallback writes the site's static dialplan for a kind of PBX to path, and Asterisk's hints beside it.
func (s *Site) exportFallback(t testing.TB, kind, path string) {
	t.Helper()
	dialplan := planctl(t, "export", "fallback", "--plan", s.Plan.Path, "--exchange", s.Exchange, "--pbx", kind)
	check(t, os.WriteFile(path, dialplan, 0o644))
	if kind == "asterisk" {
		hints := planctl(t, "export", "hints", "--plan", s.Plan.Path, "--exchange", s.Exchange)
		check(t, os.WriteFile(filepath.Join(s.Dir, "pinx-hints.conf"), hints, 0o644))
	}
}

// FilesIn returns the text of each file in a directory by its name, for Site.Files.
func FilesIn(t testing.TB, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		check(t, err)
		files[entry.Name()] = string(text)
	}
	return files
}
