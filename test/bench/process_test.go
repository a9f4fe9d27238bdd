package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"pinx/test/rig"
)

// patience bounds every wait.
const patience = 5 * time.Minute

// A process runs in a group of its own, with its output in a file.
type process struct {
	cmd *exec.Cmd
	log string
}

// start runs a program until stop, or the benchmark's end.
func start(b *testing.B, program string, args ...string) *process {
	b.Helper()
	dir := b.TempDir()
	log, err := os.Create(filepath.Join(dir, "log"))
	check(b, err)
	defer log.Close()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = dir, log, log, &syscall.SysProcAttr{Setpgid: true}
	check(b, cmd.Start())
	p := &process{cmd, log.Name()}
	b.Cleanup(p.stop)
	return p
}

// startRouter runs a router with its default logging.
func startRouter(b *testing.B, router, planFile, address string) *process {
	b.Helper()
	return start(b, rig.Command(router), "--plan", planFile, "--exchange", hub, "--listen", address, "--state-dir", "state")
}

func (p *process) stop() {
	if p.cmd.ProcessState == nil {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) // it may have gone already
		_ = p.cmd.Wait()
	}
}

// await tries every millisecond until it succeeds.
func (p *process) await(b *testing.B, try func() error) {
	b.Helper()
	for began := time.Now(); ; time.Sleep(time.Millisecond) {
		if err := try(); err == nil {
			return
		} else if time.Since(began) > patience {
			log, _ := os.ReadFile(p.log)
			b.Fatalf("%s: %v\n%.4000s", p.cmd.Path, err, log)
		}
	}
}

// proc returns a file of /proc for the process and each of its children.
func (p *process) proc(b *testing.B, name string) (texts []string) {
	b.Helper()
	stats, err := filepath.Glob("/proc/[0-9]*/stat")
	check(b, err)
	for _, path := range stats {
		stat, _ := os.ReadFile(path) // another's process may have gone
		if fields := statFields(string(stat)); len(fields) > 2 && fields[2] == fmt.Sprint(p.cmd.Process.Pid) {
			text, err := os.ReadFile(filepath.Join(filepath.Dir(path), name))
			check(b, err)
			texts = append(texts, string(text))
		}
	}
	return texts
}

// statFields returns the fields of a stat file from the state on: the group is at 2, the times at 11 and 12.
func statFields(stat string) []string { return strings.Fields(stat[strings.LastIndex(stat, ")")+1:]) }

// memory adds up a line of a file of /proc.
func (p *process) memory(b *testing.B, file, line string) (sum megabytes) {
	b.Helper()
	for _, text := range p.proc(b, file) {
		var kilobytes int
		_, rest, _ := strings.Cut(text, "\n"+line+":")
		_, err := fmt.Sscan(rest, &kilobytes)
		check(b, err)
		sum += megabytes(kilobytes) * 1024 / 1e6
	}
	return sum
}

// resident counts a page that several processes share only once.
func (p *process) resident(b *testing.B) megabytes { return p.memory(b, "smaps_rollup", "Pss") }

// settle waits until the process has all but stopped working.
func (p *process) settle(b *testing.B) {
	b.Helper()
	ticks := func() (sum int) {
		for _, stat := range p.proc(b, "stat") {
			var user, system int
			_, err := fmt.Sscan(strings.Join(statFields(stat)[11:13], " "), &user, &system)
			check(b, err)
			sum += user + system
		}
		return sum
	}
	p.await(b, func() error {
		before := ticks()
		if time.Sleep(time.Second / 2); ticks() > before+1 {
			return fmt.Errorf("still busy after %s", patience)
		}
		return nil
	})
}

// timed runs a program to its end.
func timed(b *testing.B, program string, args ...string) span {
	b.Helper()
	began := time.Now()
	if out, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		b.Fatalf("%s %s: %v\n%.4000s", program, args, err, out)
	}
	return since(began)
}

// require skips the benchmark without a program from a Debian package.
func require(b *testing.B, program, packages string) {
	b.Helper()
	if _, err := exec.LookPath(program); err != nil {
		b.Skipf("no %s: apt-get install %s", program, packages)
	}
}
