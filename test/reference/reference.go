// Package reference holds a four-site network and the decisions expected of it, for tests.
package reference

import _ "embed" // for the two files

// SQL fills an empty plan with the network.
//
//go:embed network.sql
var SQL string

// Cases holds one JSON object a line: a call, and the parts of its decision that are expected.
//
//go:embed cases.jsonl
var Cases string
