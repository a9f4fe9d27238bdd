package pbxconf

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"pinx/internal/importer/sheet"
)

// ReadFreeSWITCH reads the users and gateways of freeswitch.xml, or of any files or directories
// under it. A domain, unless empty, leaves out the users of the others.
func ReadFreeSWITCH(paths []string, domain string, encoding sheet.Encoding) (*Config, error) {
	p := &preprocessor{files: newFiles(encoding), variables: map[string]string{"conf_dir": freeswitchHome}}
	for _, path := range paths {
		if err := p.start(path); err != nil {
			return nil, err
		}
	}
	root, err := p.parse()
	if err != nil {
		return nil, err
	}
	d := directory{Config: p.Config, only: domain, domains: map[string]bool{}, index: map[string]int{}}
	d.visit(root, "", settings{})
	if names := slices.Sorted(maps.Keys(d.domains)); domain != "" && !d.domains[domain] {
		return nil, fmt.Errorf("the directory has no users in the domain %.64q: it has %.300q", domain, names)
	} else if domain == "" && len(names) > 1 {
		d.gapf("the users are in several domains, %.100q: if these are different companies, choose one with --domain", names[:min(len(names), 10)])
	}
	return d.Config, d.checkSize()
}

// start reads what the command line names. A part of a configuration needs the variables of the whole.
func (p *preprocessor) start(path string) error {
	dir := filepath.Dir(path)
	if isDir(path) {
		if dir = path; exists(filepath.Join(dir, "freeswitch.xml")) {
			path = filepath.Join(dir, "freeswitch.xml")
		}
	}
	if p.home = dir; filepath.Base(path) == "freeswitch.xml" {
		return p.readOnce(path)
	}
	for _, up := range []string{".", "..", "../.."} {
		if vars := filepath.Join(dir, up, "vars.xml"); exists(vars) {
			p.home = filepath.Dir(vars)
			if err := p.readOnce(vars); err != nil {
				return err
			}
			break
		}
	}
	if !isDir(path) {
		return p.readOnce(path)
	}
	return p.readTree(path)
}

// readTree reads the upper files first, since they include the lower ones.
func (p *preprocessor) readTree(dir string) error {
	var paths []string
	err := filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case len(paths) > MaxFiles:
			return fmt.Errorf("%s has more than %d XML files", dir, MaxFiles)
		case !entry.IsDir() && strings.HasSuffix(path, ".xml") && !strings.HasPrefix(entry.Name(), "."):
			paths = append(paths, path)
		}
		return nil
	})
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Count(a, "/") - strings.Count(b, "/") })
	for i := 0; i < len(paths) && err == nil; i++ {
		err = p.readOnce(paths[i])
	}
	return err
}

func (p *preprocessor) readOnce(path string) error {
	if p.seen[filepath.Clean(path)] {
		return nil
	}
	return p.read(path, 0)
}

// settings holds the params and variables of an element and of those around it.
type settings map[string]string

var (
	harmlessXML = setOf(`context user_context register effective_caller_id_name effective_caller_id_number
		outbound_caller_id_name outbound_caller_id_number directory_full_name`)
	tellingXML = setOf(`password a1-hash`)
)

// with returns the settings with an element's own on top.
func (s settings) with(e *element) settings {
	all, list := maps.Clone(s), slices.Clone(e.children)
	for _, child := range e.children {
		if child.name == "params" || child.name == "variables" || child.name == "settings" {
			list = append(list, child.children...)
		}
	}
	for _, child := range list {
		if child.name != "param" && child.name != "variable" {
			continue
		}
		switch name := child.attribute("name"); {
		case harmlessXML[name]:
			all[name] = child.attribute("value")
		case tellingXML[name]:
			all[name] = "set"
		}
	}
	return all
}

// directory gathers users and gateways.
type directory struct {
	*Config
	only    string
	domains map[string]bool // those with users
	index   map[string]int  // of Devices, by name
}

func (d *directory) visit(e *element, domain string, s settings) {
	switch e.name {
	case "configuration": // other modules have gateways and users too
		if e.attribute("name") != "sofia.conf" {
			return
		}
	case "domain":
		domain, s = e.attribute("name"), s.with(e)
	case "group", "profile":
		s = s.with(e)
	case "user":
		if e.attribute("type") == "pointer" { // only says that a user is in a group
			return
		}
		if d.domains[domain] = true; d.only != "" && domain != d.only {
			return
		}
		d.addUser(e, s.with(e))
	case "gateway":
		d.addGateway(e, s.with(e))
	}
	for _, child := range e.children {
		d.visit(child, domain, s)
	}
}

func (d *directory) addUser(e *element, s settings) {
	u := Device{Name: e.attribute("id"), Place: e.place, Context: s["user_context"]}
	if name := cmp.Or(s["effective_caller_id_name"], s["directory_full_name"]); !strings.Contains(name, "${") {
		u.CallerName = displayName(name)
	}
	u.clue(u.Name, FromName)
	u.clue(e.attribute("number-alias"), FromAlias)
	u.clue(s["effective_caller_id_number"], FromCallerID)
	u.clue(s["outbound_caller_id_number"], FromOutbound)
	cidr, hasPassword := e.attribute("cidr"), s["password"]+s["a1-hash"] != ""
	switch {
	case (!hasPassword || cidr == "" && !u.hasExtension()) && slices.ContainsFunc(e.children, func(c *element) bool { return c.name == "gateways" }):
		return // it is only there to hold them
	case u.Name == "brian" && cidr == "192.0.2.0/24", (u.Name == "default" || u.Name == "SEP001120AABBCC") && !hasPassword:
		u.Role, u.Why = Skip, stock
	case u.Context == "public" || carrierContext.MatchString(u.Context):
		u.Role, u.Why = Carrier, "its context is one for calls from outside"
	case cidr != "" && !u.hasExtension():
		u.Role, u.Why = Carrier, "it is known by its address"
	default:
		u.Role, u.Why = Phone, "it is a user of the directory"
	}
	d.add(u)
}

const (
	stock     = "it is one of FreeSWITCH's own examples"
	isGateway = "it is a gateway"
)

func (d *directory) addGateway(e *element, s settings) {
	g := Device{Name: e.attribute("name"), Place: e.place, Context: s["context"], Role: Carrier, Why: isGateway}
	if g.Registers = s["register"] == "" || s["register"] == "true"; g.Name == "example.com" && !g.Registers {
		g.Role, g.Why = Skip, stock
	}
	d.add(g)
}

// add makes one trunk of a gateway and the user that has its name.
func (d *directory) add(device Device) {
	i, again := d.index[device.Name]
	switch {
	case device.Name == "":
		d.gapf("%s: a user or gateway has no name, or one from a variable that only the running switch knows", device.Place)
	case !again:
		d.index[device.Name], d.Devices = len(d.Devices), append(d.Devices, device)
	case (device.Why == isGateway) == (d.Devices[i].Why == isGateway) || device.hasExtension() || d.Devices[i].hasExtension():
		d.Devices = append(d.Devices, device) // the import says that the name comes twice
	case device.Why == isGateway:
		d.Devices[i] = device
	}
}
