package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// asterisk runs in a tree made by test/setup-asterisk, with the run's directory at /mnt.
type asterisk struct{ flavour Flavour }

func (a asterisk) tree() string {
	return filepath.Join(cmp.Or(os.Getenv("PINX_CACHE"), "/var/cache/pinx"), string(a.flavour))
}

func (a asterisk) missing() error {
	if _, err := os.Stat(filepath.Join(a.tree(), ".ready")); err != nil {
		return fmt.Errorf("it is not in %s; run test/setup-asterisk", a.tree())
	}
	return nil
}

func (asterisk) router() string { return "agi-router" }

func (a asterisk) start(t testing.TB, site *Site) {
	t.Helper()
	a.mount(t)
	home := filepath.Join("/mnt", filepath.Base(site.Dir))
	configure(t, site.Dir, "asterisk", struct {
		*Site
		Home string // the site's directory as Asterisk sees it
	}{site, home})
	site.exportFallback(t, "asterisk", filepath.Join(site.Dir, "pinx-fallback.conf"))

	cmd := exec.Command("/usr/sbin/asterisk", "-f", "-n", "-C", home+"/asterisk.conf")
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Chroot: a.tree()}
	site.runPBX(t, cmd)
	site.pbx.await(t, func(context.Context) error {
		if !strings.Contains(site.log("pbx"), "Asterisk Ready") {
			return errors.New("still starting")
		}
		return nil
	})
}

var mounted sync.Map // of Flavour to func() error

// mount gives the tree what Asterisk needs, once in each run.
func (a asterisk) mount(t testing.TB) {
	t.Helper()
	once, _ := mounted.LoadOrStore(a.flavour, sync.OnceValue(func() error {
		for source, target := range map[string]string{runDir: "mnt", "/dev": "dev", "/proc": "proc"} {
			if err := unix.Mount(source, filepath.Join(a.tree(), target), "", unix.MS_BIND|unix.MS_REC, ""); err != nil {
				return fmt.Errorf("mount %s in %s: %w", source, a.tree(), err)
			}
		}
		return nil
	}))
	check(t, once.(func() error)())
}
