package pbxconf

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// maxLine is the longest line that Asterisk reads.
const maxLine = 8190

// section is a [section] of an Asterisk file, with what it inherits. A setting has its last value.
type section struct {
	name     string
	place    Place
	template bool
	values   map[string]string
}

func (s *section) kind() string { return strings.ToLower(s.values["type"]) }

func (s *section) has(key string) bool { return s.values[key] != "" }

func (s *section) yes(key string) bool { return yeses[strings.ToLower(s.values[key])] }

// parser reads Asterisk's syntax, as main/config.c does.
type parser struct {
	*files
	dir      string // includes are relative to it, not to the file that has them
	sections []*section
	named    map[string][]*section // by name in lower case
	current  *section
}

func (p *parser) read(path string, depth int) error {
	lines, err := p.lines(path)
	if err != nil {
		return err
	}
	var comments comments
	for i, line := range lines {
		at := Place{path, i + 1}
		if len(line) > maxLine {
			p.gapf("%s: the line is longer than Asterisk reads", at)
			continue
		}
		switch line = strings.TrimSpace(comments.strip(line, at)); {
		case line == "":
		case line[0] == '[':
			err = p.open(line, at)
		case line[0] == '#':
			err = p.directive(line[1:], at, depth)
		default:
			err = p.set(line, at)
		}
		if err != nil {
			return err
		}
	}
	if comments.depth > 0 {
		p.gapf("%s: the comment that ;-- opens is never closed, so the rest of the file counts for nothing", comments.opened)
	}
	return nil
}

// comments follows the ;-- blocks --; of a file, which nest.
type comments struct {
	depth  int
	opened Place
}

func (c *comments) strip(line string, at Place) string {
	if c.depth == 0 && !strings.Contains(line, ";") {
		return line
	}
	var kept []byte
	for i := 0; i < len(line); i++ {
		switch rest := line[i:]; {
		case strings.HasPrefix(rest, `\;`):
			if i++; c.depth == 0 {
				kept = append(kept, ';')
			}
		case strings.HasPrefix(rest, ";--") && !strings.HasPrefix(rest, ";---"):
			if c.depth++; c.depth == 1 {
				c.opened = at
			}
			i += 2
		case c.depth > 0 && strings.HasPrefix(rest, "--;"):
			c.depth--
			i += 2
		case c.depth > 0:
		case rest[0] == ';':
			return string(kept)
		default:
			kept = append(kept, rest[0])
		}
	}
	return string(kept)
}

// open reads [name], [name](!), [name](base,base) or [name](+filter).
func (p *parser) open(line string, at Place) error {
	name, rest, closed := strings.Cut(line[1:], "]")
	if !closed {
		return fmt.Errorf("%s: the section's name has no closing ]", at)
	}
	s := &section{name: name, place: at, values: map[string]string{}}
	var options []string
	if list, ok := strings.CutPrefix(rest, "("); ok {
		if list, _, closed = strings.Cut(list, ")"); !closed {
			return fmt.Errorf("%s: the section's templates have no closing )", at)
		}
		options = strings.Split(list, ",")
	} else if strings.HasPrefix(strings.TrimSpace(rest), "(") {
		p.gapf("%s: Asterisk ignores the templates of [%.64s], because a space stands before the (", at, displayName(name))
	}
	fresh := true
	for _, option := range options {
		switch filter, adds := strings.CutPrefix(option, "+"); {
		case option == "!":
			s.template = true
		case adds:
			if s, fresh = p.find(name, filter), false; s == nil {
				return fmt.Errorf("%s: (+) adds to [%.64s], but no such section comes before it: import the file that includes this one", at, displayName(name))
			}
		default:
			base := p.find(option, "")
			if base == nil {
				return fmt.Errorf("%s: the template %.64q does not come before this section: correct its name, or import the file that includes this one", at, option)
			}
			maps.Copy(s.values, base.values)
		}
	}
	if p.current = s; fresh {
		key := strings.ToLower(name)
		p.sections, p.named[key] = append(p.sections, s), append(p.named[key], s)
	}
	if len(p.sections) > 10*MaxDevices || len(p.named[strings.ToLower(name)]) > maxNamesakes {
		return fmt.Errorf("%s: the configuration has more than %d sections, or %d of one name", at, 10*MaxDevices, maxNamesakes)
	}
	return nil
}

const maxNamesakes = 1000

// find returns the first section with a name that meets a filter such as type=aor&max_contacts=1.
// A condition on a setting that is not kept counts as met.
func (p *parser) find(name, filter string) *section {
	conditions := strings.Split(filter, "&")
	for _, s := range p.named[strings.ToLower(name)] {
		fails := func(condition string) bool {
			key, value, _ := strings.Cut(strings.ToLower(condition), "=")
			return harmless[key] && !strings.Contains(strings.ToLower(s.values[key]), strings.Trim(value, "^$"))
		}
		if !slices.ContainsFunc(conditions, fails) {
			return s
		}
	}
	return nil
}

func (p *parser) directive(line string, at Place, depth int) error {
	word := strings.Fields(line + " -")[0]
	name := strings.Trim(strings.TrimPrefix(strings.TrimSpace(line), word), " \t\"<>")
	switch word = strings.ToLower(word); {
	case word == "exec":
		p.gapf("%s: #exec was not run, so whatever it makes is missing: save its output in a file, and import that too", at)
		return nil
	case word != "include" && word != "tryinclude" || name == "":
		p.gapf("%s: the line starts with # and is no #include, so Asterisk ignores it", at)
		return nil
	case depth == MaxDepth:
		return fmt.Errorf("%s: includes nest more than %d deep: does a file include itself?", at, MaxDepth)
	}
	found := matches(name, p.dir, "/etc/asterisk/", p.dir)
	switch {
	case len(found) > 0 || word == "tryinclude":
	case strings.ContainsAny(name, "*?["):
		p.gapf("%s: no file matches %.200q", at, name)
	default:
		return fmt.Errorf("%s: it includes %.200q, which is not in %s: copy that file too, or make an empty one", at, name, p.dir)
	}
	for _, path := range found {
		if err := p.read(path, depth+1); err != nil {
			return err
		}
	}
	return nil
}
