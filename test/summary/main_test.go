package main

import (
	"strings"
	"testing"
)

func TestSummarise(t *testing.T) {
	const events = `
{"Action":"build-output","ImportPath":"c","Output":"c.go:1: undefined: x\n"}
{"Action":"output","Package":"a","Test":"TestPasses","Output":"noise\n"}
{"Action":"pass","Package":"a","Test":"TestPasses"}
{"Action":"output","Package":"a","Test":"TestSkips","Output":"=== RUN   TestSkips\n"}
{"Action":"output","Package":"a","Test":"TestSkips","Output":"    a_test.go:9: no PBX\n"}
{"Action":"output","Package":"a","Test":"TestSkips","Output":"--- SKIP: TestSkips (0.00s)\n"}
{"Action":"skip","Package":"a","Test":"TestSkips"}
{"Action":"output","Package":"a","Output":"ok a\n"}
{"Action":"output","Package":"b","Test":"TestFails","Output":"got 1, want 2\na\nlong\nlog\n"}
{"Action":"fail","Package":"b","Test":"TestFails"}
{"Action":"output","Package":"b","Test":"TestHangs","Output":"panic: test timed out\n"}
{"Action":"output","Package":"b","Output":"FAIL b\n"}
{"Action":"fail","Package":"b"}
`
	const want = `c.go:1: undefined: x
ok a
got 1, want 2
a
long
log
FAIL b
panic: test timed out

Tests skipped: 1
a TestSkips
    a_test.go:9: no PBX
Tests failed: 2
b TestFails
    got 1, want 2
    a
    long
b TestHangs
    panic: test timed out
`
	var got strings.Builder
	if err := summarise(&got, strings.NewReader(events)); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, &got, want)
	}
}
