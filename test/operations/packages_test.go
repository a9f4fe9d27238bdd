package operations_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"pinx/test/rig"
	"pinx/test/routertest"
)

var commands = []string{"agi-router", "esl-router", "planctl"}

// An installation prepares a program that has been installed, or one of the system around it.
type installation func(name string, args ...string) *exec.Cmd

// in returns the installation of a directory's programs.
func in(t *testing.T, dir string) installation {
	return func(name string, args ...string) *exec.Cmd {
		cmd := command(t, name, args...)
		cmd.Path = filepath.Join(dir, name)
		return cmd
	}
}

// serves makes a plan and has both routers answer by it, with their flags in the environment.
func (installed installation) serves(t *testing.T, plan, version string) {
	for _, name := range commands {
		must(t, contains(output(t, 0, installed(name, "--version")), name+" version "+version))
	}
	output(t, 0, installed("planctl", "init", "--example", plan))
	output(t, 0, installed("planctl", "check", "--plan", plan))
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		cmd := installed(pbx.Router)
		cmd.Env = append(cmd.Env, "PINX_PLAN="+plan, "PINX_EXCHANGE=berlin", "PINX_LISTEN=127.0.0.1:0", "PINX_TIMEOUT=5m")
		must(t, contains(start(t, pbx, cmd).Answer(t, abroad), "carrier-a"))
	})
}

// build runs a program in the checkout.
func build(t *testing.T, variable, program string, args ...string) {
	if testing.Short() {
		t.Skip("it builds the commands again")
	}
	rig.RequireNamespaces(t)
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = rig.Checkout(), append(os.Environ(), variable)
	output(t, 0, cmd)
}

func TestGoInstall(t *testing.T) {
	dir := t.TempDir()
	build(t, "GOBIN="+dir, "go", "install", "./cmd/...")
	in(t, dir).serves(t, filepath.Join(dir, "plan.db"), "")
}

func TestDist(t *testing.T) {
	dist := t.TempDir()
	build(t, "VERSION=v1.2.3", "packaging/dist", dist)
	run := func(program string, args ...string) {
		cmd := exec.Command(program, args...)
		cmd.Dir = dist
		output(t, 0, cmd)
	}
	run("sha256sum", "--check", "SHA256SUMS")
	run("sh", "-c", "tar -xzf pinx-1.2.3-*.tar.gz --strip-components=1 && mv pinx_1.2.3_*.deb pinx.deb")

	t.Run("tarball", func(t *testing.T) {
		in(t, filepath.Join(dist, "bin")).serves(t, filepath.Join(dist, "plan.db"), "v1.2.3")
	})
	t.Run("units", func(t *testing.T) { testUnits(t, dist) })
	t.Run("deb on bullseye", func(t *testing.T) { testDeb(t, filepath.Join(dist, "pinx.deb")) })
}

func testUnits(t *testing.T, tree string) {
	if _, err := exec.LookPath("systemd-analyze"); err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	// systemd looks for the routers here, and the mount is private to the test.
	must(t, unix.Mount(filepath.Join(tree, "bin"), "/usr/local/bin", "", unix.MS_BIND, ""))
	defer func() { must(t, unix.Unmount("/usr/local/bin", unix.MNT_DETACH)) }()
	for _, name := range commands[:2] {
		unit := filepath.Join(tree, "lib/systemd/system", name)
		if complaints := output(t, 0, exec.Command("systemd-analyze", "verify", "--man=no", unit+".service", unit+".socket")); strings.Contains(complaints, name) {
			t.Error(complaints)
		}
		must(t, contains(string(read(t, unit+".socket")), "\nFreeBind=yes\n"))
		report := output(t, 0, exec.Command("systemd-analyze", "security", "--offline=yes", "--threshold=20", unit+".service"))
		t.Log(regexp.MustCompile(`Overall exposure.*`).FindString(report))
	}
}

// bullseye returns the root of a Debian 11 system whose changes end with the test.
func bullseye(t *testing.T) string {
	lower, root, changes := rig.Bullseye(t), t.TempDir(), t.TempDir()
	must(t, unix.Mount("tmpfs", changes, "tmpfs", 0, ""))
	t.Cleanup(func() { must(t, unix.Unmount(changes, unix.MNT_DETACH)) })
	must(t, os.Mkdir(changes+"/upper", 0o755))
	must(t, os.Mkdir(changes+"/work", 0o755))
	must(t, unix.Mount("overlay", root, "overlay", 0, fmt.Sprintf("lowerdir=%s,upperdir=%s/upper,workdir=%[2]s/work", lower, changes)))
	t.Cleanup(func() { must(t, unix.Unmount(root, unix.MNT_DETACH)) })
	return root
}

func testDeb(t *testing.T, deb string) {
	root := bullseye(t)
	var system installation = func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command("/usr/bin/env", append([]string{name}, args...)...)
		cmd.Dir, cmd.Env = "/", []string{"PATH=/usr/sbin:/usr/bin:/sbin:/bin", "HOME=/root"}
		cmd.SysProcAttr = &syscall.SysProcAttr{Chroot: root}
		return cmd
	}
	must(t, contains(output(t, 0, system("ldd", "--version")), "2.31"))
	must(t, os.WriteFile(root+"/pinx.deb", read(t, deb), 0o644))
	for range 2 { // the second time is an upgrade
		output(t, 0, system("dpkg", "--install", "/pinx.deb"))
	}
	must(t, contains(output(t, 0, system("dpkg", "--listfiles", "pinx")),
		"/etc/default/pinx", "system/agi-router.socket", "system/esl-router.service", "docs/operations.md",
		"zsh/vendor-completions/_planctl", "planctl.fish"))
	output(t, 0, exec.Command("diff", "-r", filepath.Join(rig.Checkout(), "dialplan-examples"), root+"/usr/share/pinx/dialplan-examples"))
	for _, name := range commands {
		must(t, contains(output(t, 0, system("bash", "-c", ". /usr/share/bash-completion/completions/$0 && complete -p $0", name)), "__start_"+name))
	}
	must(t, contains(output(t, 0, system("agi-router", "__complete", "--fol")), "--follow"))

	const plan = "/var/lib/pinx/plan.db"
	system.serves(t, plan, "v1.2.3")
	kept := unchanged(t, root+plan)
	output(t, 0, system("dpkg", "--purge", "pinx"))
	if kept(); sizeOf(root+"/usr/bin/planctl") >= 0 {
		t.Error("planctl outlived the purge")
	}
}
