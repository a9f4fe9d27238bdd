package cli_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/store"
)

func run(t *testing.T, line string) (status int, output string) {
	var count int
	var follow bool
	sub := &cobra.Command{Use: "do", Args: cobra.ExactArgs(1), RunE: func(cmd *cobra.Command, args []string) error {
		fmt.Fprintln(cmd.OutOrStdout(), count, follow)
		return map[string]error{"bad": errors.New("bad input"), "usage": cli.Usagef("not so"), "findings": cli.ErrReported}[args[0]]
	}}
	sub.Flags().IntVar(&count, "max-count", 0, "how many")
	sub.Flags().BoolVar(&follow, "follow", false, "go on")
	cli.Require(sub, "max-count")
	cli.UseVariable(sub, "follow", "PINX_DO_FOLLOW")
	var out strings.Builder
	root := &cobra.Command{Use: "tool"}
	root.AddCommand(sub)
	root.SetOut(&out)
	root.SetErr(&out)
	status = cli.Run(t.Context(), root, append([]string{}, strings.Fields(line)...))
	return status, out.String()
}

func TestRun(t *testing.T) {
	for _, c := range []struct {
		variable, line string
		status         int
		output         string
	}{
		{"", "do --max-count 1 well", 0, "1 false\n"},
		{"", "do --max-count 1 bad", 1, "tool: bad input\n"},
		{"", "do --max-count 1 findings", 1, "1 false\n"},
		{"", "do --max-count 1 usage", 2, "tool: not so\nSee 'tool do --help'.\n"},
		{"", "do --max-count 1", 2, "accepts 1 arg"},
		{"", "do well", 2, `"max-count" not set`},
		{"", "do --nothing", 2, "unknown flag"},
		{"", "undo", 2, `unknown command "undo"`},
		{"", "", 2, "tool needs a command"},
		{"", "--version", 0, "tool version " + cli.Version()},
		{"", "do --help", 0, "how many [$PINX_MAX_COUNT]"},
		{"PINX_MAX_COUNT=2", "do well", 0, "2 false\n"},
		{"PINX_MAX_COUNT=2", "do --max-count 3 well", 0, "3 false\n"},
		{"PINX_MAX_COUNT=many", "do well", 2, "$PINX_MAX_COUNT: "},
		{"PINX_DO_FOLLOW=1", "do --max-count 1 well", 0, "1 true\n"},
		{"PINX_FOLLOW=elsewhere", "do --max-count 1 well", 0, "1 false\n"},
		{"PINX_HELP=1", "do --max-count 1 well", 0, "1 false\n"},
	} {
		t.Run(c.variable+" "+c.line, func(t *testing.T) {
			if name, value, ok := strings.Cut(c.variable, "="); ok {
				t.Setenv(name, value)
			}
			if status, output := run(t, c.line); status != c.status || !strings.Contains(output, c.output) {
				t.Errorf("got %d and %q, want %d and %q", status, output, c.status, c.output)
			}
		})
	}
}

func TestExampleStandsInOnlyForNoPlan(t *testing.T) {
	var notice strings.Builder
	if p, err := cli.PlanFile("").Load(t.Context(), &notice); err != nil || p.Exchange("berlin") == nil || !strings.Contains(notice.String(), "example") {
		t.Errorf("with no plan: got %v and the notice %q", err, &notice)
	}
	if _, err := cli.PlanFile(filepath.Join(t.TempDir(), "typo.db")).Load(t.Context(), io.Discard); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("with a missing plan: got %v, want %v", err, fs.ErrNotExist)
	}
}

func TestExchange(t *testing.T) {
	const one = `INSERT INTO exchanges (name, country) VALUES ('only', 'DE')`
	for _, c := range []struct {
		file            cli.PlanFile
		sql, name, want string
	}{
		{"", store.ExampleSQL, "", "berlin"},
		{"plan.db", store.ExampleSQL, "munich", "munich"},
		{"plan.db", one, "", "only"},
		{"plan.db", store.ExampleSQL, "", "--exchange must name one of berlin, london, munich, newyork"},
		{"plan.db", one, "other", `the plan has no exchange "other": it has only`},
		{"plan.db", "", "", "plan.db has no exchange yet"},
	} {
		p, err := store.Compile(t.Context(), c.sql)
		if err != nil {
			t.Fatal(err)
		}
		x, err := c.file.Exchange(p, c.name)
		got := fmt.Sprint(err)
		if err == nil {
			got = x.Name
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q in %q: got %q, want %q", c.name, c.file, got, c.want)
		}
	}
}

func TestAVariableThatChangesWhatACommandDoesIsNamed(t *testing.T) {
	const notice = "Using --force, because PINX_FORCE is set in the environment.\n"
	for _, c := range []struct {
		variable, line string
		service        bool
		want           string
	}{
		{"PINX_FORCE=1", "", false, notice},
		{"PINX_FORCE=0", "", false, ""},
		{"PINX_FORCE=1", "--force", false, ""},
		{"PINX_FORCE=1", "--force=false", false, ""},
		{"PINX_FORCE=1", "", true, ""},
		{"PINX_PLAN=plan.db", "", false, ""},
	} {
		t.Run(fmt.Sprint(c.variable, c.line, c.service), func(t *testing.T) {
			name, value, _ := strings.Cut(c.variable, "=")
			t.Setenv(name, value)
			cmd := &cobra.Command{Use: "tool", RunE: func(*cobra.Command, []string) error { return nil }}
			cmd.Flags().Bool("force", false, "")
			new(cli.PlanFile).Register(cmd)
			if c.service {
				cli.MarkService(cmd)
			}
			var said strings.Builder
			cmd.SetErr(&said)
			status := cli.Run(t.Context(), cmd, append([]string{}, strings.Fields(c.line)...))
			if status != 0 || said.String() != c.want {
				t.Errorf("got %d and %q, want %q", status, &said, c.want)
			}
		})
	}
}
