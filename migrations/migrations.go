// Package migrations holds the plan's schema as numbered SQL files. A plan's format version is the
// number of them that it has had. A released file is never edited.
package migrations

import "embed"

// FS holds the files, which are applied in the order of their names.
//
//go:embed *.sql
var FS embed.FS
