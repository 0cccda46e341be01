// Package metrics tells Prometheus how the server is doing. It counts no report, upload or
// visit: on a quiet site, the moment at which such a count rises would point at one person.
package metrics

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	model "github.com/prometheus/client_model/go"

	"letterlock/internal/api"
	"letterlock/wire"
)

// diskStep hides the size of any but a very large file.
const diskStep = 1 << 30

var (
	sitesMetric = prometheus.NewDesc("letterlock_sites", "Sites that the server hosts.", nil, nil)
	diskMetric  = prometheus.NewDesc("letterlock_disk_free_bytes", "Free space for the data directory, rounded down to a GiB.", nil, nil)
	partsMetric = prometheus.NewDesc("letterlock_parts", "The sites' disks, mail, certificates and onion services, by state.", []string{"part", "state"}, nil)
)

// Handler serves /metrics.
func Handler(services api.Services) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewCounterFunc(prometheus.CounterOpts{Name: "letterlock_server_errors_total", Help: "Requests that failed through the server's fault."},
			func() float64 { return float64(api.ServerErrors()) }),
		prometheus.CollectorFunc(func(metrics chan<- prometheus.Metric) {
			if err := collect(services, metrics); err != nil {
				metrics <- prometheus.NewInvalidMetric(partsMetric, err)
			}
		}),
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
	return api.Guard(mux)
}

func shown(name string) bool {
	return strings.HasPrefix(name, "letterlock_") || name == "process_resident_memory_bytes" || name == "process_start_time_seconds"
}

func collect(services api.Services, metrics chan<- prometheus.Metric) error {
	ctx, stop := context.WithTimeout(context.Background(), 10*time.Second)
	defer stop()
	sites, err := services.Sites.IDs(ctx)
	if err != nil {
		return err
	}
	var free int64
	counts := map[[2]string]float64{{"disk", wire.Failing}: 0}
	for _, site := range sites {
		parts, err := services.Oversight.Probe(ctx, site)
		if err != nil {
			return err
		}
		for _, part := range parts {
			counts[[2]string{part.Part, part.State}]++
			free = max(free, part.FreeBytes)
		}
	}
	metrics <- prometheus.MustNewConstMetric(sitesMetric, prometheus.GaugeValue, float64(len(sites)))
	metrics <- prometheus.MustNewConstMetric(diskMetric, prometheus.GaugeValue, float64(free-free%diskStep))
	for labels, count := range counts {
		metrics <- prometheus.MustNewConstMetric(partsMetric, prometheus.GaugeValue, count, labels[:]...)
	}
	return nil
}
