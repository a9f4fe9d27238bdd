// Package console is the read-only web console of `planctl serve`. Its pages are made on the server,
// and work without their one script.
package console

import (
	"context"
	"embed"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"
)

//go:embed static templates
var files embed.FS

const healthPath = "/healthz"

// The limits on a client.
const (
	maxHeaderBytes = 16 << 10
	readTimeout    = 10 * time.Second
	writeTimeout   = 30 * time.Second
	drainTimeout   = 2 * time.Second
)

// Serve runs the source and answers on the listener until the context ends.
func Serve(ctx context.Context, l net.Listener, source *Source, guard Guard) error {
	server := &http.Server{
		Handler:     guard.protect(routes(source)),
		ReadTimeout: readTimeout, WriteTimeout: writeTimeout, MaxHeaderBytes: maxHeaderBytes,
	}
	var follower sync.WaitGroup
	defer follower.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	follower.Go(func() { source.Run(ctx) })

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if server.Shutdown(draining) != nil {
		return server.Close()
	}
	return nil
}

func routes(source *Source) http.Handler {
	mux := http.NewServeMux()
	for _, p := range pages {
		pattern := "GET " + p.Path
		if p.Path == "/" {
			pattern += "{$}" // and nothing below it
		}
		mux.Handle(pattern, p.handler(source))
	}
	mux.HandleFunc("GET /static/{file}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, files, "static/"+r.PathValue("file"))
	})
	mux.HandleFunc("GET "+healthPath, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /v1/status", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, source.current().status())
	})
	mux.HandleFunc("POST /v1/route", func(w http.ResponseWriter, r *http.Request) {
		answerRoute(w, r, source.current().plan)
	})
	return mux
}
