package phones_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"text/template"
	"time"

	"pinx/test/rig"
)

// devices are the office's phones. Bob has two on one endpoint.
var devices = []device{
	{"anna", "201", "udp", 600},
	{"bob-desk", "202", "tcp", 800},
	{"bob-laptop", "202", "tls", 1100},
	{"reception", "reception", "tls", 1900},
}

// An office is a PBX that is set up as the manual says, with real phones on it. Its carrier is scripted.
type office struct {
	*rig.Site
	anna, bobDesk, bobLaptop, reception *phone
}

func (o *office) phones() []*phone { return []*phone{o.anna, o.bobDesk, o.bobLaptop, o.reception} }

func newOffice(t *testing.T, flavour rig.Flavour) *office {
	t.Helper()
	flavour.Require(t) // and so baresip, too, runs where there is only loopback
	requireBaresip(t)
	script, err := os.ReadFile("testdata/office.sql")
	must(t, err)
	o := &office{Site: rig.NewSite(t, flavour, rig.NewPlan(t, string(script)), "berlin")}
	for _, d := range devices {
		o.Peer(d.Endpoint).Real = true
	}
	o.configure(t)
	o.installPrompts(t)
	o.Start(t)
	for i, p := range []**phone{&o.anna, &o.bobDesk, &o.bobLaptop, &o.reception} {
		*p = o.startPhone(t, devices[i], netip.AddrFrom4([4]byte{127, o.Addr.Addr().As4()[1], 2, byte(i + 1)}))
	}
	return o
}

// requireBaresip skips the test if there is none. Under CI it fails it instead.
func requireBaresip(t *testing.T) {
	t.Helper()
	_, err := exec.LookPath("baresip")
	switch {
	case err == nil:
	case os.Getenv("CI") == "true":
		t.Fatal("baresip is missing (apt-get install baresip-core)")
	default:
		t.Skip("baresip is missing (apt-get install baresip-core)")
	}
}

// configure puts the files that an administrator writes in place of the rig's own.
func (o *office) configure(t *testing.T) {
	t.Helper()
	kind, _, _ := strings.Cut(string(o.Flavour), "-")
	templates, err := template.ParseGlob(filepath.Join("testdata", kind, "*"))
	must(t, err)
	o.Files = map[string]string{certificateFile: certificate(t)}
	for _, each := range templates.Templates() {
		var text strings.Builder
		must(t, each.Execute(&text, struct {
			*rig.Site
			Home string // the site's directory as Asterisk sees it
		}{o.Site, "/mnt/" + filepath.Base(o.Dir)}))
		o.Files[each.Name()] = text.String()
	}
}

// certificateFile has the name that FreeSWITCH looks for.
const certificateFile = "agent.pem"

// certificate returns a key and a self-signed certificate, for the PBX and the phones alike.
func certificate(t *testing.T) string {
	t.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	must(t, err)
	self := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	self.Subject.CommonName = "pbx.example"
	der, err := x509.CreateCertificate(rand.Reader, self, self, key.Public(), key)
	must(t, err)
	return string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})) +
		string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
}

// play runs a scenario, leaves every phone idle, and after a failure shows what each party logged.
func (o *office) play(t *testing.T, scenario func(*testing.T, *office)) {
	mark, logged := o.Mark(), map[*phone]int{}
	for _, p := range o.phones() {
		logged[p] = len(p.log())
	}
	t.Cleanup(func() {
		for _, p := range o.phones() {
			p.reset(t)
		}
		if !t.Failed() {
			return
		}
		for _, p := range o.phones() {
			t.Logf("%s:\n%s", p.Name, p.log()[logged[p]:])
		}
		pbx, router := o.Logs(mark)
		t.Logf("router:\n%s\nPBX:\n%s", router, pbx)
	})
	scenario(t, o)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o644))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
