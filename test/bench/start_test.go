package bench

import (
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

const (
	routerAddress   = "127.0.0.1:4573"
	kamailioAddress = "127.0.0.1:5070"
)

// BenchmarkStart compares a router's start with that of Kamailio's drouting on the same prefixes.
func BenchmarkStart(b *testing.B) {
	rig.RequireNamespaces(b)
	require(b, "kamailio", "kamailio kamailio-sqlite-modules")
	for _, each := range []struct {
		size
		faster float64
		rounds int // Kamailio takes a third of a minute over the large plan
	}{{tenth, 20, 5}, {full, 10, 1}} {
		s := each.size
		planFile, config := s.planFile(b), kamailioConfig(b, s)
		var resident, kamailioResident, peak megabytes
		took := inTurns(each.rounds, func() span {
			began := time.Now()
			p := startRouter(b, "agi-router", planFile, routerAddress)
			defer p.stop()
			p.await(b, askRouter)
			took := since(began)
			p.settle(b)
			resident, peak = p.resident(b), p.memory(b, "status", "VmHWM")
			return took
		}, func() span {
			began := time.Now()
			p := start(b, "kamailio", "-DD", "-E", "-f", config, "-m", "4096", "-M", "1024", "-Y", ".")
			defer p.stop()
			p.await(b, askKamailio)
			took := since(began)
			p.settle(b)
			kamailioResident = p.resident(b)
			return took
		})
		compare(fmt.Sprint("start, ", s), took[0], took[1], timesLess(each.faster))
		compare(fmt.Sprint("memory, ", s), resident, kamailioResident, timesLess(10))
		compare(fmt.Sprint("peak memory, ", s), peak, kamailioResident, forInformation(timesLess(10)))
	}
}

func askRouter() error {
	answer, err := routertest.Asterisk.AskAt(routerAddress, phone, outside+abroad)
	return errors.Join(err, routertest.Contains(answer, "@carrier"))
}

func askKamailio() error {
	conn, err := net.Dial("udp", kamailioAddress)
	if err != nil {
		return err
	}
	defer conn.Close()
	fmt.Fprintf(conn, "INVITE sip:%s@%s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK1\r\nFrom: <sip:%s@%[3]s>;tag=1\r\n"+
		"To: <sip:%[1]s@%[2]s>\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\nContent-Length: 0\r\n\r\n", abroad, kamailioAddress, conn.LocalAddr(), phone)
	reply := make([]byte, 2000)
	if err := conn.SetDeadline(time.Now().Add(20 * time.Millisecond)); err != nil {
		return err
	}
	_, err = conn.Read(reply)
	return errors.Join(err, routertest.Contains(string(reply), "SIP/2.0 302"))
}

// kamailioConfig copies a plan's E.164 routes into drouting's tables, and returns a configuration
// with one worker that answers with the gateway it has chosen.
func kamailioConfig(b *testing.B, s size) string {
	b.Helper()
	dir := b.TempDir()
	rules, config := filepath.Join(dir, "rules.db"), filepath.Join(dir, "kamailio.cfg")
	var script strings.Builder
	for _, name := range []string{"standard", "drouting"} {
		tables, err := os.ReadFile("/usr/share/kamailio/db_sqlite/" + name + "-create.sql")
		check(b, err)
		script.Write(tables)
	}
	db, err := sql.Open("sqlite3", rules)
	check(b, err)
	defer db.Close()
	_, err = db.Exec(script.String()+`ATTACH ? AS plan;
		INSERT INTO dr_gateways (gwid, address) SELECT substr(name, -1) + 1, '127.0.0.' || (substr(name, -1) + 2) FROM trunks WHERE kind = 'public';
		INSERT INTO dr_rules (groupid, prefix, timerec, priority, routeid, gwlist)
			SELECT '0', prefix, '', (1 - cost) * 100000, '', substr(trunk, -1) + 1 FROM routes WHERE plan = 'e164' AND trunk GLOB 'carrier?'`,
		s.planFile(b))
	check(b, err)
	check(b, os.WriteFile(config, fmt.Appendf(nil, `#!KAMAILIO
listen=udp:%s
children=1
disable_tcp=yes
auto_aliases=no
loadmodule "db_sqlite"
loadmodule "tm"
loadmodule "sl"
loadmodule "pv"
loadmodule "drouting"
modparam("drouting", "db_url", "sqlite:///%s")
request_route {
	if (do_routing("0")) {
		sl_send_reply("302", "Moved Temporarily");
	}
}
`, kamailioAddress, rules), 0o644))
	return config
}
