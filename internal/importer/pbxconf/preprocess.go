package pbxconf

import (
	"fmt"
	"path/filepath"
	"strings"

	"pinx/internal/lazyregexp"
)

// preprocessor joins FreeSWITCH's files into one text. Like src/switch_xml.c it works on lines and
// knows no XML, so a command inside a comment still acts.
type preprocessor struct {
	*files
	home      string // the directory of freeswitch.xml
	variables map[string]string
	text      strings.Builder
	starts    []lineStart
}

// lineStart says where a line of the joined text came from.
type lineStart struct {
	offset int
	place  Place
}

var (
	variable   = lazyregexp.New(`\$\$\{[^{}]*\}`)
	command    = lazyregexp.New(`(?i)<X-PRE-PROCESS.*?cmd\s*=\s*"([^"]*)".*?data\s*=\s*"([^"]*)`)
	oldCommand = lazyregexp.New(`^(\S+) +"?([^"]*[^" ])`)
	secretName = lazyregexp.New(`(?i)pass|secret|pwd|token|hash|(?:^|_)(?:pin|key)(?:_|$)`)
)

// maxValue is the length at which a variable is cut off, so that none can double without end.
const maxValue = 1024

func (p *preprocessor) read(path string, depth int) error {
	lines, err := p.lines(path)
	if err != nil {
		return err
	}
	hidden := false // by an older command, such as <!--#comment, that takes several lines
	for i, line := range lines {
		at := Place{path, i + 1}
		if line, err = p.expand(line); err != nil {
			return err
		}
		if strings.Contains(line, "<include>") || strings.Contains(line, "</include>") || strings.Contains(line, "<?") {
			if strings.Contains(line, "<user ") || strings.Contains(line, "<gateway ") {
				p.gapf("%s: FreeSWITCH drops a line that has <include> or <?, and so the user or gateway on this one", at)
			}
			continue
		}
		if hidden {
			_, after, ends := strings.Cut(line, "-->")
			line, hidden = after, !ends
		}
		var m []string
		if before, rest, old := strings.Cut(line, "<!--#"); strings.Contains(strings.ToUpper(line), "X-PRE-PROCESS") {
			line, m = "", command.FindStringSubmatch(line)
		} else if old {
			inside, after, ends := strings.Cut(rest, "-->")
			line, m, hidden = before+after, oldCommand.FindStringSubmatch(inside), !ends
		}
		if m != nil {
			if err := p.carryOut(strings.ToLower(m[1]), m[2], at, depth); err != nil {
				return err
			}
		}
		if strings.TrimSpace(line) != "" {
			p.starts = append(p.starts, lineStart{p.text.Len(), at})
			p.text.WriteString(line + "\n")
		}
	}
	return nil
}

// expand replaces each $${name}. A name that only the running switch knows stands for nothing.
func (p *preprocessor) expand(line string) (expanded string, err error) {
	if !strings.Contains(line, "$${") {
		return line, nil
	}
	expanded = variable.ReplaceAllStringFunc(line, func(use string) string {
		value := p.variables[use[3:len(use)-1]]
		if err = p.spend(len(value)); err != nil {
			return ""
		}
		return value
	})
	return expanded, err
}

func (p *preprocessor) carryOut(command, data string, at Place, depth int) error {
	name, value, _ := strings.Cut(data, "=")
	switch name = strings.TrimSpace(name); command {
	case "set":
		if secretName.MatchString(name) {
			value = "secret"
		}
		p.variables[name] = strings.TrimSpace(value[:min(len(value), maxValue)])
	case "exec":
		p.gapf("%s: exec was not run, so whatever it makes is missing: save its output in a file, and import that too", at)
	case "exec-set", "env-set", "stun-set":
		p.gapf("%s: %s was not carried out, so its variable is empty", at, command)
	case "include":
		if depth == MaxDepth {
			return fmt.Errorf("%s: includes nest more than %d deep: does a file include itself?", at, MaxDepth)
		}
		for _, path := range matches(data, filepath.Dir(at.File), freeswitchHome, p.home) {
			if err := p.read(path, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

const freeswitchHome = "/etc/freeswitch/"
