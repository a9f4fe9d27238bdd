package pbxconf

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"pinx/internal/importer/sheet"
)

// files reads the files of one configuration, within the limits.
type files struct {
	*Config
	encoding sheet.Encoding
	bytes    int
	seen     map[string]bool
}

func newFiles(encoding sheet.Encoding) *files {
	return &files{Config: &Config{}, encoding: encoding, seen: map[string]bool{}}
}

// lines returns the lines of a file, as UTF-8.
func (f *files) lines(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular(): // a pipe or a device might never end
		return nil, fmt.Errorf("%s is not a plain file", path)
	case info.Size() > int64(MaxBytes-f.bytes):
		return nil, errTooLarge
	case f.Files == MaxFiles:
		return nil, fmt.Errorf("the configuration includes more than %d files", MaxFiles)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	f.Files++
	f.seen[filepath.Clean(path)] = true
	if err := f.spend(len(data)); err != nil {
		return nil, err
	}
	text, assumed, err := sheet.Decode(data, f.encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	lines := strings.Split(lineEnds.Replace(text), "\n")
	if assumed { // a file that many have edited may have lines of both
		f.gapf("%s has lines that are not Unicode, which were read as Windows-1252: if a name comes out wrong, give --encoding", path)
		for i, line := range strings.Split(lineEnds.Replace(string(data)), "\n") {
			if utf8.ValidString(line) {
				lines[i] = line
			}
		}
	}
	return lines, nil
}

var (
	lineEnds    = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	errTooLarge = fmt.Errorf("the configuration is larger than %d MiB, with its includes and what its templates and variables stand for", MaxBytes>>20)
)

// spend counts text against the limit.
func (f *files) spend(bytes int) error {
	if f.bytes += bytes; f.bytes > MaxBytes {
		return errTooLarge
	}
	return nil
}

// matches returns the files that an include names. A path into the PBX's usual directory is looked
// for under home first, since the configuration may be a copy from another host.
func matches(pattern, dir, usual, home string) []string {
	if rest, ok := strings.CutPrefix(pattern, usual); ok {
		if found := glob(home, rest); len(found) > 0 {
			return found
		}
	}
	if filepath.IsAbs(pattern) {
		dir = "/"
	}
	return glob(dir, pattern)
}

var globMarks = strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`, `[`, `\[`)

// glob leaves out directories and, as a shell does, hidden files such as an editor's.
func glob(dir, pattern string) (found []string) {
	all, _ := filepath.Glob(filepath.Join(globMarks.Replace(dir), pattern)) // a bad pattern matches nothing
	for _, path := range all {
		hidden := strings.HasPrefix(filepath.Base(path), ".") && !strings.HasPrefix(filepath.Base(pattern), ".")
		if !hidden && !isDir(path) {
			found = append(found, path)
		}
	}
	return found
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
