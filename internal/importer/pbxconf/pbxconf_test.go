package pbxconf_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/importer/pbxconf"
)

type reader func(path string) (*pbxconf.Config, error)

func asterisk(path string) (*pbxconf.Config, error) { return pbxconf.ReadAsterisk([]string{path}, "") }

func freeswitch(path string) (*pbxconf.Config, error) {
	return pbxconf.ReadFreeSWITCH([]string{path}, "", "")
}

// summary has a line for each device, with its role, name and numbers.
func summary(c *pbxconf.Config) string {
	var b strings.Builder
	for _, d := range c.Devices {
		fmt.Fprintf(&b, "%s %s %q", strings.TrimPrefix(d.Tech+"/"+d.Name, "/"), d.Role, d.CallerName)
		for _, n := range d.Numbers {
			b.WriteString(" " + n.Digits)
		}
		b.WriteString("\n")
	}
	return b.String()
}

func written(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSamples(t *testing.T) {
	const users = `1000 phone "Zoë at Müller & Sons" 1000 500 03023125777
alice phone "secret" 1002
provider carrier ""
`
	for _, c := range []struct {
		read       reader
		path, want string
		gaps       []string
	}{
		{asterisk, "asterisk/pjsip.conf", `201 phone "Zoë O'Neil; Sales" 201 201
alice phone "Alice" 202
1001 phone "Dispatch" +493023125777 1001
door phone ""
provider carrier ""
backup carrier ""
anonymous skip ""
210 phone "Reception" 200 210
211 phone "Reception" 200 211
`, []string{"pjsip.conf:44: the line has no =", "pjsip.conf:71: #exec was not run", "sip.conf was not read"}},
		{asterisk, "asterisk/pjsip_wizard.conf", `bob phone "Bob" 220 +493023125778
itsp carrier ""
`, nil},
		{asterisk, "asterisk/sip.conf", `SIP/230 phone "Jürgen" 230
SIP/fax phone "" 231
SIP/telco carrier ""
`, nil},
		{asterisk, "asterisk/users.conf", `SIP/240 phone "Dana" 240 200
DAHDI/4 phone "Lobby" 241
SIP/242 skip "Only a mailbox" 242
SIP/trunk_1 carrier ""
`, nil},
		{freeswitch, "freeswitch", "provider carrier \"\"\n" + strings.TrimSuffix(users, "provider carrier \"\"\n"), []string{"vars.xml:6: exec-set was not carried out"}},
		{freeswitch, "freeswitch/directory", users, nil},
		{freeswitch, "freeswitch/directory/staff/users.xml", users, nil},
		{freeswitch, "freeswitch/gateways", "provider carrier \"\"\n", nil},
	} {
		t.Run(c.path, func(t *testing.T) {
			config, err := c.read(filepath.Join("testdata", c.path))
			if err != nil {
				t.Fatal(err)
			}
			if got := summary(config); got != c.want {
				t.Errorf("got\n%swant\n%s", got, c.want)
			}
			for _, gap := range c.gaps {
				if !strings.Contains(strings.Join(config.Gaps, "\n"), gap) {
					t.Errorf("the gaps lack %q: %q", gap, config.Gaps)
				}
			}
			if all := fmt.Sprintf("%+v", config); strings.Contains(all, "hunter") {
				t.Errorf("a secret is in %s", all)
			}
		})
	}
}

func TestCallerID(t *testing.T) {
	for text, want := range map[string]string{
		`"Pat" <201>`: `"Pat" 201`, `Pat <201`: `"Pat" 201`, `<201>`: `"" 201`, `201`: `"" 201`, `"201"`: `"201"`, `Pat`: `"Pat"`,
		`"a <b>" <(212) 555-0100>`: `"a <b>" 2125550100`, `"Pat \"P\"" <>`: `"Pat \"P\""`, `asreceived`: `""`, "Pa\x1bt": `"Pa t"`,
	} {
		config, err := asterisk(written(t, "sip.conf", "[x]\ntype=friend\nhost=dynamic\ncallerid="+text))
		if err != nil {
			t.Fatal(err)
		}
		if got := summary(config); got != "SIP/x phone "+want+"\n" {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestSlipsAreNamed(t *testing.T) {
	for _, c := range []struct{ text, devices, gap string }{
		{"[201]\ntype=freind", "", "x:2: the type is none that Asterisk knows"},
		{"[201]\nhost=dynamic", "", "x:1: [201] has no type"},
		{"[201]\ntype=friend\ncontext=a # hunter", "SIP/201 phone \"\" 201\n", "x:3: Asterisk takes quotes and #"},
		{"[a]\ntype=wizard\naccepts_registrations=ja", "a skip \"\"\n", "x:3: accepts_registrations is neither"},
		{"[t](!)\ntype=friend\n[201] (t)", "", "x:3: Asterisk ignores the templates of [201]"},
		{"[201]\ntype=peer\n;B\xfcro\nfullname=Zoë", "SIP/201 phone \"Zoë\" 201\n", "has lines that are not Unicode"},
		{"[400123]\ntype=peer\nhost=a\nsecret=b\nfromuser=c\n;--", "SIP/400123 carrier \"\" 400123\n", "x:6: the comment that ;-- opens is never closed"},
	} {
		config, err := asterisk(written(t, "x", c.text))
		if all := fmt.Sprint(config); err != nil || summary(config) != c.devices || !strings.Contains(all, c.gap) || strings.Contains(all, "hunter") {
			t.Errorf("%q: got %s, %v", c.text, all, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	var crowd strings.Builder
	for i := range pbxconf.MaxDevices + 1 {
		fmt.Fprintf(&crowd, "[%d]\ntype=endpoint\n", i)
	}
	for _, c := range []struct {
		read       reader
		text, want string
	}{
		{asterisk, "password=hunter", "x:1: a line comes before the first [section]"},
		{asterisk, "[a]\n[hunter", "x:2: the section's name has no closing ]"},
		{asterisk, "[a](b)\n[b](!)", `x:1: the template "b" does not come before`},
		{asterisk, "[a]\ntype=aor\n[a](+type=endpoint)", "x:3: (+) adds to [a]"},
		{asterisk, "[a]\ntype=endpoint\n[a]\ntype=endpoint", `x:3: the endpoint "a" is also at`},
		{asterisk, "#include absent.conf", `x:1: it includes "absent.conf"`},
		{asterisk, "#include x", "includes nest more than 10 deep"},
		{asterisk, "#include /dev/null", "is not a plain file"},
		{asterisk, crowd.String(), "more than 20000 phones and trunks"},
		{freeswitch, `<user id="1"><param value="hunter>`, "x:1: a tag, quote or comment is not closed"},
		{freeswitch, "<user id=\"1\">\n</hunter>", "x:2: the closing tag is not that of the element at"},
		{freeswitch, "\n<user id=\"1\">", "x:2: the element is not closed"},
		{freeswitch, `<X-PRE-PROCESS cmd="include" data="*"/>`, "includes nest more than 10 deep"},
		{freeswitch, strings.Repeat("<a>", 200), "nest more than 100 deep"},
		{freeswitch, `<X-PRE-PROCESS cmd="set" data="a=` + strings.Repeat("a", 1000) + "\"/>\n" + strings.Repeat("$${a}", 70_000), "larger than 64 MiB"},
	} {
		_, err := c.read(written(t, "x", c.text))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestCommandsAreNotRun(t *testing.T) {
	witness := filepath.Join(t.TempDir(), "ran")
	for text, read := range map[string]reader{
		"#exec touch " + witness:                                         asterisk,
		`<X-PRE-PROCESS cmd="exec" data="touch ` + witness + `"/>`:       freeswitch,
		`<X-PRE-PROCESS cmd="exec-set" data="a=touch ` + witness + `"/>`: freeswitch,
		`<!--#exec "touch ` + witness + `" -->`:                          freeswitch,
	} {
		config, err := read(written(t, "x", text))
		if _, absent := os.Stat(witness); err != nil || absent == nil || len(config.Gaps) != 1 {
			t.Errorf("%s: got %+v, %v, and the witness gives %v", text, config, err, absent)
		}
	}
}

func TestDomains(t *testing.T) {
	path := written(t, "x", `<domain name="a"><user id="100"/></domain><domain name="b"><user id="101"/></domain>`)
	if config, err := pbxconf.ReadFreeSWITCH([]string{path}, "b", ""); err != nil || summary(config) != "101 phone \"\" 101\n" {
		t.Errorf("got %+v, %v", config, err)
	}
	if _, err := pbxconf.ReadFreeSWITCH([]string{path}, "c", ""); err == nil || !strings.Contains(err.Error(), `it has ["a" "b"]`) {
		t.Errorf("got %v", err)
	}
}

func FuzzAsterisk(f *testing.F) {
	fuzz(f, asterisk, "asterisk/*.conf", "\n[fuzzed]\ntype=auth\npassword=%s\n")
}

func FuzzFreeSWITCH(f *testing.F) {
	fuzz(f, freeswitch, "freeswitch/*/*.xml", "\n<user id=\"fuzzed\"><param name=\"password\" value=\"%s\"/></user>\n")
}

// fuzz holds that whatever comes before a password, it shows nowhere, and that names are fit to show.
func fuzz(f *testing.F, read reader, seeds, tail string) {
	paths, _ := filepath.Glob(filepath.Join("testdata", seeds))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(strings.ReplaceAll(string(text), "include", "omitted"))
	}
	const secret = "Zq7xWv9"
	path := written(f, "x", "")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "include") {
			t.Skip("it might name any file of this machine")
		}
		if err := os.WriteFile(path, fmt.Appendf([]byte(text), tail, secret), 0o600); err != nil {
			t.Fatal(err)
		}
		config, err := read(path)
		if all := fmt.Sprintf("%+v %v", config, err); strings.Contains(all, secret) && !strings.Contains(text, secret) {
			t.Errorf("the secret is in %s", all)
		}
		for i := 0; err == nil && i < len(config.Devices); i++ {
			if name := config.Devices[i].CallerName; strings.ContainsAny(name, "\r\n\x1b") || len([]rune(name)) > 80 {
				t.Errorf("the name %q is not fit to show", name)
			}
		}
	})
}
