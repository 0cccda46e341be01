// Package metrics tells Prometheus how the server is doing. It counts no report, upload or
// visit: on a quiet site, the moment at which such a count rises would point at one person.
package metrics

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	model "github.com/prometheus/client_model/go"

	"letterlock/internal/fault"
	"letterlock/internal/server/api"
	"letterlock/internal/server/guard"
	"letterlock/internal/storage/blob"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

const (
	// diskStep hides the size of any but a very large file.
	diskStep = 1 << 30
	// databaseLimit leaves time to answer before Prometheus gives up, which by default is after 10 seconds.
	databaseLimit = 5 * time.Second
)

var (
	databaseMetric = prometheus.NewDesc("letterlock_database_up", "1 if the database answers, and otherwise 0.", nil, nil)
	sitesMetric    = prometheus.NewDesc("letterlock_sites", "Sites that the server hosts.", nil, nil)
	diskMetric     = prometheus.NewDesc("letterlock_disk_free_bytes", "Free space for the data directory, rounded down to a GiB.", nil, nil)
	partsMetric    = prometheus.NewDesc("letterlock_parts", "The parts on the sites' health cards, by state.", []string{"part", "state"}, nil)
)

// Handler serves /metrics.
func Handler(services api.Services) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewCounterFunc(prometheus.CounterOpts{Name: "letterlock_server_errors_total", Help: "Requests that failed through the server's fault."},
			func() float64 { return float64(api.ServerErrors()) }),
		prometheus.CollectorFunc(func(metrics chan<- prometheus.Metric) { collect(services, metrics) }),
	)
	// Of the process, only what does not count its traffic.
	gatherer := prometheus.GathererFunc(func() (kept []*model.MetricFamily, err error) {
		families, err := registry.Gather()
		for _, one := range families {
			if shown(one.GetName()) {
				kept = append(kept, one)
			}
		}
		return kept, err
	})
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(gatherer, promhttp.HandlerOpts{}))
	return guard.Handler(mux)
}

func shown(name string) bool {
	return strings.HasPrefix(name, "letterlock_") || name == "process_resident_memory_bytes" || name == "process_start_time_seconds"
}

// reading is the state of all sites. It has no site if the database did not answer.
type reading struct {
	databaseUp bool
	sites      int
	parts      []wire.PartHealth
}

func collect(services api.Services, metrics chan<- prometheus.Metric) {
	gauge := func(metric *prometheus.Desc, value float64, labels ...string) {
		metrics <- prometheus.MustNewConstMetric(metric, prometheus.GaugeValue, value, labels...)
	}
	state := readInTime(services)
	if state.databaseUp {
		gauge(databaseMetric, 1)
		gauge(sitesMetric, float64(state.sites))
	} else {
		gauge(databaseMetric, 0)
		state.parts = readWithoutDatabase(services)
	}
	var free int64
	counts := map[[2]string]float64{{"disk", wire.Failing}: 0, {"clock", wire.Worrying}: 0}
	for _, part := range state.parts {
		counts[[2]string{part.Part, part.State}]++
		free = max(free, part.FreeBytes)
	}
	gauge(diskMetric, float64(free-free%diskStep))
	for labels, count := range counts {
		gauge(partsMetric, count, labels[:]...)
	}
}

// readInTime does not wait for a database that is silent. A statement is not interrupted when its context ends.
func readInTime(services api.Services) reading {
	ctx, stop := context.WithTimeout(context.Background(), databaseLimit)
	defer stop()
	done := make(chan reading, 1)
	go func() { done <- read(ctx, services) }()
	select {
	case state := <-done:
		return state
	case <-ctx.Done():
		return reading{}
	}
}

func read(ctx context.Context, services api.Services) reading {
	sites, err := services.Sites.IDs(ctx)
	if err != nil {
		return reading{}
	}
	state := reading{databaseUp: true, sites: len(sites)}
	for _, site := range sites {
		parts, err := services.Oversight.Probe(ctx, site)
		if errors.Is(err, fault.ErrUnavailable) || ctx.Err() != nil {
			return reading{}
		}
		// A site can be removed meanwhile.
		if err != nil && !errors.Is(err, fault.NotFound) {
			slog.Error("the metrics leave out a site", "site", site, "error", err)
		}
		state.parts = append(state.parts, parts...)
	}
	return state
}

// readWithoutDatabase returns the parts that the server knows of by itself, once each.
func readWithoutDatabase(services api.Services) (all []wire.PartHealth) {
	if disk, err := services.Disk.Health(context.Background(), store.FirstSite); err == nil {
		all = disk
	}
	if bucket, ok := services.Uploads.Blobs.(*blob.S3); ok {
		all = append(all, bucket.Health())
	}
	return all
}
