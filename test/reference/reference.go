// Package reference holds the decisions that are expected of the example network, for tests.
package reference

import _ "embed" // for the cases

// Cases holds one JSON object a line: a call, and the parts of its decision that are expected.
//
//go:embed cases.jsonl
var Cases string
