package console_test

import (
	"bytes"
	"context"
	"flag"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

var screenshot = flag.String("screenshot", "", "write the manual's picture of the console to this `file`")

const screenHeight = 960

// browser is a tab of headless Chromium on a console.
type browser struct {
	*site
	tab context.Context
}

// startChromium returns a context for new tabs. The browser can reach nothing but loopback.
func startChromium(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("chromium is not installed, so the console is not tried in a browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.DisableGPU,
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	ctx, quit := chromedp.NewContext(allocator)
	t.Cleanup(quit)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

func run[T any](b browser, action chromedp.Action[T]) T {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.tab, patience)
	defer cancel()
	v, err := chromedp.Run(ctx, action)
	if err != nil {
		b.Fatal(err)
	}
	return v
}

func (b browser) open(target string, width int64) {
	b.Helper()
	run(b, chromedp.Steps(chromedp.EmulateViewport(width, screenHeight), chromedp.Navigate(b.url+target)))
}

// waitFor waits until an element shows a phrase.
func (b browser) waitFor(selector, phrase string) {
	b.Helper()
	run(b, chromedp.Poll[bool](`document.querySelector(`+strconv.Quote(selector)+`).textContent.includes(`+strconv.Quote(phrase)+`)`,
		chromedp.WithPollingTimeout(0)))
}

func TestInChromium(t *testing.T) {
	tab := startChromium(t)
	for name, test := range map[string]func(browser){
		"a call is tried with the keyboard": tryACall,
		"every page fits its screen":        fitScreens,
		"a page follows the plan":           followThePlan,
		"the guide prints on one sheet":     printTheGuide,
	} {
		t.Run(name, func(t *testing.T) {
			b := browser{example(t, ""), tab}
			b.eventually("/findings", "0 errors")
			defer run(b, chromedp.Navigate("about:blank"))
			test(b)
		})
	}
}

func tryACall(b browser) {
	b.open("/", 1200)
	run(b, chromedp.SendKeys(chromedp.CSS("[name=exchange]"), "newyork"))
	b.waitFor("#from", "Desk 2001")
	run(b, chromedp.SendKeys(chromedp.CSS("[name=dialled]"), "84891201"))
	if _, err := chromedp.RunResponse(b.tab, chromedp.KeyEvent("\r")); err != nil {
		b.Fatal(err)
	}
	b.waitFor(".notice", "Rings Desk 201 at munich")
	const thickWires = `[...document.querySelectorAll(".wire")].filter(w => w.getBoundingClientRect().width && getComputedStyle(w).strokeWidth == "4px").length`
	if got := run(b, chromedp.Evaluate[int](thickWires)); got != 3 {
		b.Errorf("the map shows the call on %d ties, want 3", got)
	}
	if *screenshot != "" {
		if err := os.WriteFile(*screenshot, run(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
			b.Fatal(err)
		}
	}
}

// fitScreens also wants no complaint from the browser, which it makes of whatever a page fails to load.
func fitScreens(b browser) {
	listening, stop := context.WithTimeout(b.tab, 5*patience)
	defer stop()
	messages := chromedp.Console(listening)
	for _, page := range pages {
		b.open(page, 1280)
		for _, width := range []int64{1280, 360} {
			run(b, chromedp.EmulateViewport(width, screenHeight))
			if got := run(b, chromedp.Evaluate[int64](`document.documentElement.scrollWidth`)); got > width {
				b.Errorf("%s is %d pixels wide on a screen of %d", page, got, width)
			}
		}
	}
	run(b, chromedp.Evaluate[chromedp.Void](`console.log("the end")`))
	for m, err := range messages {
		if err != nil {
			b.Fatal(err)
		}
		if m.Text == "the end" {
			break
		}
		b.Errorf("%s: %s", m.URL, m.Text)
	}
}

func followThePlan(b browser) {
	b.open("/directory", 1280)
	run(b, chromedp.SendKeys(chromedp.CSS("[name=q]"), "half typ"))
	b.edit(`UPDATE numbers SET name = 'Post room' WHERE number = '430401'`)
	b.waitFor("#content", "Post room")
	if got := run(b, chromedp.Value(chromedp.CSS("[name=q]"))); got != "half typ" {
		b.Errorf("the new plan left %q of what was being typed", got)
	}
	b.stop()
	b.waitFor("#revision", "may be out of date")
}

func printTheGuide(b browser) {
	b.open("/guide", 1280)
	pdf := run(b, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	if sheets := bytes.Count(pdf, []byte("/Type /Page\n")); sheets != 1 {
		b.Errorf("the guide takes %d sheets", sheets)
	}
	if title := run(b, chromedp.Text(chromedp.CSS(".guide h2"))); !strings.Contains(title, "Berlin") {
		b.Errorf("the guide is headed %q", title)
	}
}
