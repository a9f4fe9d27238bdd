package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"strings"
	"testing"

	"pinx/internal/cli"
)

func TestServeRunsUntilItIsStopped(t *testing.T) {
	t.Setenv("PINX_TOKEN", "sesame")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r, w := io.Pipe()
	root, exited := newRoot(), make(chan int, 1)
	root.SetOut(w)
	root.SetErr(t.Output())
	go func() {
		defer w.Close()
		exited <- cli.Run(ctx, root, []string{"serve", "--listen", "127.0.0.1:0"})
	}()
	line, err := bufio.NewReader(r).ReadString('\n')
	_, address, found := strings.Cut(strings.TrimSpace(line), "http://")
	if !found {
		t.Fatalf("it prints %q, %v; want its address", line, err)
	}
	for user, want := range map[string]int{"": http.StatusUnauthorized, "admin:sesame@": http.StatusOK} {
		response, err := http.Get("http://" + user + address)
		if err != nil {
			t.Fatal(err)
		}
		if response.Body.Close(); response.StatusCode != want {
			t.Errorf("%s%s: status %d, want %d", user, address, response.StatusCode, want)
		}
	}
	stop()
	if status := <-exited; status != 0 {
		t.Errorf("exit status %d, want 0", status)
	}
}

func TestServeRefusesToStart(t *testing.T) {
	for line, want := range map[string]int{
		"serve --listen 0.0.0.0:0":                  2,
		"serve --listen 8080":                       2,
		"serve --listen 127.0.0.1:0 --plan gone.db": 1,
	} {
		root := newRoot()
		root.SetErr(t.Output())
		if status := cli.Run(t.Context(), root, strings.Fields(line)); status != want {
			t.Errorf("%s: exit status %d, want %d", line, status, want)
		}
	}
}
