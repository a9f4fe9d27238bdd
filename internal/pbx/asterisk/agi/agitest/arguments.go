package agitest

import "strings"

// maxArguments is how many names or values ARRAY has room for.
const maxArguments = 100

// Assigned returns what the dialplan's Set(assignment) gives a channel.
func Assigned(assignment string) Channel {
	c := Channel{}
	if name, value, ok := strings.Cut(assignment, "="); ok {
		c.set(name, value)
	}
	return c
}

func (c Channel) set(name, value string) {
	names, isArray := strings.CutPrefix(name, "ARRAY(")
	if !isArray {
		c[strings.TrimLeft(name, "_")] = value
		return
	}
	values := append(arguments(value), make([]string, maxArguments)...)
	for i, name := range arguments(strings.TrimSuffix(names, ")")) {
		c.set(name, values[i])
	}
}

// words splits a command at the spaces that are neither quoted nor escaped.
func words(line string) []string {
	all, quoted := []string{""}, false
	for i := 0; i < len(line); i++ {
		switch {
		case line[i] == '"':
			quoted = !quoted
		case line[i] == ' ' && !quoted:
			all = append(all, "")
		case line[i] == '\\' && i+1 < len(line):
			i++
			fallthrough
		default:
			all[len(all)-1] += line[i : i+1]
		}
	}
	return all
}

// arguments splits text at the commas that are not bracketed, quoted or escaped. The last argument
// that there is room for takes the rest as it stands, backslashes and all.
func arguments(text string) []string {
	all, quoted, round, square := []string{""}, false, 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case len(all) == maxArguments:
		case c == '(':
			round++
		case c == ')':
			round = max(0, round-1)
		case c == '[':
			square++
		case c == ']':
			square = max(0, square-1)
		case c == '"':
			quoted = !quoted
			continue
		case c == '\\' && i+1 < len(text):
			i++
		case c == ',' && !quoted && round+square == 0:
			all = append(all, "")
			continue
		}
		all[len(all)-1] += text[i : i+1]
	}
	return all
}
