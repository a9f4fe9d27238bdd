package main

import (
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/internal/replay"
	"pinx/internal/replay/cdr"
)

type replayCommand struct {
	plan     cli.PlanFile
	exchange string
	options  replay.Options
	save     []string
	json     bool
}

func newReplay() *cobra.Command {
	var c replayCommand
	cmd := &cobra.Command{
		Use:   "replay --plan FILE RECORDS",
		Short: "Route the calls in a PBX's call records, and show which would go differently",
		Long: fmt.Sprintf(`Replay routes each recorded call at its own time, and compares that with what the old PBX did. A call is
the same if it goes to the same endpoint and the same party, however the number is written. The
differences come by cause, the commonest first, each with an example and the likely mend.

RECORDS is Asterisk's Master.csv, FreePBX's download or FreeSWITCH's CSV file, plain or gzipped; - reads
standard input. It may have any number of rows, of up to %d KiB each. The exit status is 1 if any call differs.`, cdr.MaxRow>>10),
		Example: `  planctl replay --plan plan.db /var/log/asterisk/cdr-csv/Master.csv
  planctl replay --plan plan.db --skip old-fax --save sample Master.csv`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	c.plan.Require(cmd)
	f, o := cmd.Flags(), &c.options
	f.StringVar(&c.exchange, "exchange", "", "the `name` of the exchange that made the records, if the plan has several")
	f.Func("time-zone", "the `zone` of the records' times, such as UTC (default: what their unique IDs show, or else the exchange's)", func(name string) (err error) {
		o.Zone, err = time.LoadLocation(name)
		return err
	})
	f.Func("date-order", "the `order` of a date such as 01/02/2027: dmy or mdy", o.Dates.Set)
	f.StringSliceVar(&o.Skip, "skip", nil, "pass over the calls that have one of these `words` as their endpoint, digits, context or cause")
	f.StringSliceVar(&c.save, "save", nil, "store the calls in these `rows` as test calls; the word sample takes one call of each sort")
	f.BoolVar(&c.json, "json", false, "write the result as JSON")
	cli.UseVariable(cmd, "time-zone", "PINX_REPLAY_TIME_ZONE")
	cli.UseVariable(cmd, "save", "PINX_REPLAY_SAVE")
	return cmd
}

func (c *replayCommand) run(cmd *cobra.Command, args []string) error {
	for _, word := range c.save {
		switch row, err := strconv.Atoi(word); {
		case word == "sample":
			c.options.Sample = true
		case err != nil || row < 1:
			return cli.Usagef("--save takes the numbers of rows, or the word sample, and not %.40q", word)
		default:
			c.options.Keep = append(c.options.Keep, row)
		}
	}
	report, err := c.replay(cmd, args[0])
	if err != nil {
		return err
	}
	for _, kept := range report.Kept {
		if err := edit.SaveTest(cmd.Context(), string(c.plan), kept.Name, kept.Call, true); err != nil {
			return err
		}
		report.Saved = append(report.Saved, kept.Name)
	}
	return writeVerdict(cmd.OutOrStdout(), report, c.json, report.Different == 0)
}

func (c *replayCommand) replay(cmd *cobra.Command, path string) (*replay.Report, error) {
	p, err := c.plan.Load(cmd.Context(), cmd.ErrOrStderr())
	if err != nil {
		return nil, err
	}
	x, err := c.plan.Exchange(p, c.exchange)
	if err != nil {
		return nil, err
	}
	name, in, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	bar := newProgress(cmd.ErrOrStderr())
	defer bar.clear()
	report, err := replay.Run(cmd.Context(), p, x, metered(in, bar.stage("Replaying")), c.options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return report, nil
}

// meter moves a progress bar as a file is read.
type meter struct {
	io.Reader
	move        func(done, total int)
	done, total int
}

func metered(r io.Reader, move func(done, total int)) io.Reader {
	if move == nil {
		return r
	}
	m := &meter{Reader: r, move: move}
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil {
			m.total = int(info.Size())
		}
	}
	return m
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.done += n
	m.move(m.done, m.total)
	return n, err
}
