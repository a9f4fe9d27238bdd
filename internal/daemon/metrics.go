package daemon

import (
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"pinx/internal/cli"
	"pinx/internal/natsync"
	"pinx/internal/reload"
	"pinx/routing"
)

// metrics are those of /metrics. No label holds a caller's text, so the plan bounds their number.
type metrics struct {
	registry    *prometheus.Registry
	decisions   *prometheus.CounterVec
	failures    *prometheus.CounterVec
	emergencies prometheus.Counter
	latency     prometheus.Histogram
}

func newMetrics(p *reload.Plan, follower *natsync.Follower, log *logQueue, alerts *webhook) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	m := &metrics{
		registry: registry,
		decisions: add.NewCounterVec(prometheus.CounterOpts{
			Name: "pinx_decisions_total", Help: "Decisions, by action, Q.850 cause and first trunk.",
		}, []string{"action", "cause", "trunk"}),
		failures: add.NewCounterVec(prometheus.CounterOpts{
			Name: "pinx_connection_failures_total", Help: "Connections that got no answer.",
		}, []string{"reason"}),
		emergencies: add.NewCounter(prometheus.CounterOpts{Name: "pinx_emergency_calls_total", Help: "Emergency calls."}),
		latency: add.NewHistogram(prometheus.HistogramOpts{
			Name: "pinx_decision_seconds", Help: "Time taken to decide a call and log it.",
			Buckets: prometheus.ExponentialBuckets(4e-6, 4, 9),
		}),
	}
	for _, why := range []failure{forbidden, evicted, timedOut, broken, panicked} {
		m.failures.WithLabelValues(string(why))
	}
	add.NewGauge(prometheus.GaugeOpts{
		Name: "pinx_info", Help: "Always 1.", ConstLabels: prometheus.Labels{"version": cli.Version(), "exchange": p.Exchange()},
	}).Set(1)
	m.counter("pinx_log_dropped_lines_total", "Lines that the log's reader did not take.", func() float64 { return float64(log.dropped.Load()) })
	m.counter("pinx_emergency_alerts_lost_total", "Emergency calls that the webhook could not be told of.", func() float64 { return float64(alerts.lost.Load()) })
	m.describePlan(p.Status)
	if follower != nil {
		m.gauge("pinx_following", "0 while NATS cannot be followed.", func() float64 { return oneIf(follower.Problem() == nil) })
	}
	return m
}

func (m *metrics) describePlan(status func() reload.Status) {
	m.gauge("pinx_plan_revision", "The revision in force.", func() float64 { return float64(status().Revision) })
	m.gauge("pinx_plan_age_seconds", "Time since the plan in force was written.", func() float64 { return time.Since(status().Modified).Seconds() })
	m.gauge("pinx_plan_stale", "1 while the file is refused and the last good plan is served.", func() float64 { return oneIf(status().LoadError != nil) })
	m.gauge("pinx_plan_kept", "0 while the last good plan cannot be saved.", func() float64 { return oneIf(status().KeepError == nil) })
	m.gauge("pinx_plan_check_errors", "Errors that check finds in the plan in force.", func() float64 { return float64(status().Report.Errors) })
	m.gauge("pinx_plan_check_warnings", "Warnings that check finds in the plan in force.", func() float64 { return float64(status().Report.Warnings) })
	m.counter("pinx_plan_load_failures_total", "Plans that were refused.", func() float64 { return float64(status().FailedLoads) })
}

func (m *metrics) countOpen(count func() int) {
	m.gauge("pinx_connections", "Open connections from the PBX.", func() float64 { return float64(count()) })
}

func (m *metrics) gauge(name, help string, value func() float64) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value))
}

func (m *metrics) counter(name, help string, value func() float64) {
	m.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, value))
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func (m *metrics) observe(d *routing.Decision, took time.Duration) {
	var cause, trunk string
	if d.Cause != 0 {
		cause = strconv.Itoa(int(d.Cause))
	}
	if len(d.Legs) > 0 && d.Legs[0].Line.Trunk != nil {
		trunk = d.Legs[0].Line.Name
	}
	m.decisions.WithLabelValues(string(d.Action), cause, trunk).Inc()
	m.latency.Observe(took.Seconds())
	if d.Emergency {
		m.emergencies.Inc()
	}
}

func (m *metrics) failed(why failure) { m.failures.WithLabelValues(string(why)).Inc() }
