package rig

import (
	"os"
	"testing"
)

// A Flavour is a PBX in one version.
type Flavour string

// The PBXs that pinx is tested on.
const (
	Asterisk22 Flavour = "asterisk-22"
	Asterisk16 Flavour = "asterisk-16"
	FreeSWITCH Flavour = "freeswitch"
)

// Flavours lists them all.
var Flavours = []Flavour{Asterisk22, Asterisk16, FreeSWITCH}

// A pbx is what the rig must know of one kind of PBX.
type pbx interface {
	// missing says why the PBX cannot run on this machine, or is nil.
	missing() error
	// router is the name of the command that answers it.
	router() string
	// start writes the site's configuration and starts the PBX. It need not wait for it.
	start(t testing.TB, site *Site)
}

func (f Flavour) pbx() pbx {
	if f == FreeSWITCH {
		return freeswitch{}
	}
	return asterisk{f}
}

// Require skips the test if the PBX cannot run here. Under CI a missing Asterisk fails it.
func (f Flavour) Require(t testing.TB) {
	t.Helper()
	skip := t.Skipf
	if os.Getenv("CI") == "true" && f != FreeSWITCH {
		skip = t.Fatalf
	}
	if notIsolated != nil {
		skip("no calls through %s: a network namespace needs root (%v)", f, notIsolated)
	}
	if err := f.pbx().missing(); err != nil {
		skip("no calls through %s: %v", f, err)
	}
}
