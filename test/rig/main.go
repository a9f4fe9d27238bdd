// Package rig runs real PBXs for tests, with the shipped dialplans, the real router binaries and
// a scripted SIP agent for each phone and trunk.
//
// Both PBXs open wildcard sockets whatever they are told, so the whole test binary runs in
// namespaces of its own: a network with only loopback, private mounts, and a process table that
// dies with it. Any number of runs can share a machine.
package rig

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const (
	insideVariable = "PINX_RIG_INSIDE" // hands the run's directory to the re-executed binary
	keepVariable   = "PINX_RIG_KEEP"   // if set, the run's directory is not removed
)

var (
	repository  string // the checkout's root
	runDir      string // holds a directory for each site
	notIsolated error  // why there are no namespaces, and so no PBX
)

// Main runs the tests in fresh namespaces and returns the exit status. Call it from TestMain.
func Main(m *testing.M) int {
	status, err := run(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, "rig:", err)
		return 1
	}
	return status
}

func run(m *testing.M) (int, error) {
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return 0, fmt.Errorf("find the checkout: %w", err)
	}
	repository = filepath.Dir(strings.TrimSpace(string(module)))

	if runDir = os.Getenv(insideVariable); runDir != "" {
		if err := furnishNamespaces(); err != nil {
			return 0, err
		}
		return m.Run(), nil
	}
	if notIsolated = inNamespaces("true").Run(); notIsolated != nil {
		return m.Run(), nil
	}
	if err := buildCommands(); err != nil {
		return 0, err
	}
	return runInside()
}

// buildCommands builds into a lasting directory, so that an unchanged command is not linked again.
func buildCommands() error {
	build := exec.Command("go", "build", "-buildvcs=false", "-o", command("")+"/", "./cmd/...")
	build.Dir = repository
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("build the commands: %w\n%s", err, out)
	}
	return nil
}

func command(name string) string { return filepath.Join(repository, "bin", "test", name) }

func runInside() (int, error) {
	dir, err := os.MkdirTemp("", "pinx-rig-")
	if err != nil {
		return 0, err
	}
	if os.Getenv(keepVariable) == "" {
		defer os.RemoveAll(dir)
	} else {
		fmt.Fprintln(os.Stderr, "rig: configuration and logs stay in", dir)
	}

	// Pdeathsig follows the thread that started the child.
	runtime.LockOSThread()
	// Calls mostly wait, so more sites can run at once than there are cores.
	self := inNamespaces("/proc/self/exe", append([]string{"-test.parallel=4"}, os.Args[1:]...)...)
	self.Env = append(os.Environ(), insideVariable+"="+dir)
	self.Stdout, self.Stderr = os.Stdout, os.Stderr
	err = self.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}

func inNamespaces(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:   syscall.CLONE_NEWNET | syscall.CLONE_NEWPID,
		Unshareflags: syscall.CLONE_NEWNS, // here, Go also stops mounts from spreading to the host
		Pdeathsig:    syscall.SIGKILL,
	}
	return cmd
}

// furnishNamespaces mounts the new process table and brings loopback up.
func furnishNamespaces() error {
	if err := unix.Mount("proc", "/proc", "proc", 0, ""); err != nil {
		return fmt.Errorf("mount /proc: %w", err)
	}
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket)
	loopback, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	loopback.SetUint16(unix.IFF_UP)
	if err := unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, loopback); err != nil {
		return fmt.Errorf("bring loopback up: %w", err)
	}
	return nil
}

// dependOnSources lists the checkout. Go reuses a test's result until something that the test
// looked at changes, and it cannot see that the commands were built from these files.
func dependOnSources() error {
	return filepath.WalkDir(repository, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.Name() == ".git" || entry.Name() == "bin") && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
}
