package console_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

var (
	screenshot = flag.String("screenshot", "", "write the manual's picture of the console to this `file`")
	pictures   = flag.String("pictures", "", "write a picture of each page, at each width, to this `directory`")
)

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

// enter presses Enter, and waits for the page that it leads to.
func (b browser) enter() {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.tab, patience)
	defer cancel()
	if _, err := chromedp.RunResponse(ctx, chromedp.KeyEvent("\r")); err != nil {
		b.Fatal(err)
	}
}

func (b browser) save(path string, content []byte) {
	b.Helper()
	if err := os.WriteFile(path, content, 0o644); err != nil {
		b.Fatal(err)
	}
}

func TestInChromium(t *testing.T) {
	tab := startChromium(t)
	for name, test := range map[string]func(browser){
		"a call is tried with the keyboard":                 tryACall,
		"a switch and an outcome are set with the keyboard": setCircumstances,
		"every page fits its screen and takes the keyboard": fitScreens,
		"a page follows the plan":                           followThePlan,
		"guide and call flow print on a sheet":              printSheets,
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
	b.enter()
	b.waitFor(".notice", "Rings Desk 201 at munich")
	const thickWires = `[...document.querySelectorAll(".wire")].filter(w => w.getBoundingClientRect().width && getComputedStyle(w).strokeWidth == "4px").length`
	if got := run(b, chromedp.Evaluate[int](thickWires)); got != 3 {
		b.Errorf("the map shows the call on %d ties, want 3", got)
	}
	if *screenshot != "" {
		b.save(*screenshot, run(b, chromedp.CaptureScreenshot()))
	}
}

// tabTo presses Tab until an element has the focus.
func (b browser) tabTo(selector string) {
	b.Helper()
	for range 50 {
		if run(b, chromedp.KeyEvent("\t")); run(b, chromedp.Evaluate[bool](`document.activeElement.matches(`+strconv.Quote(selector)+`)`)) {
			return
		}
	}
	b.Fatalf("Tab does not reach %s", selector)
}

func setCircumstances(b browser) {
	b.open("/?dialled=350&at=2027-01-04T10:00", 1200)
	b.tabTo("[name=outcome]")
	run(b, chromedp.KeyEvent("N"))
	b.tabTo("button")
	b.enter()
	b.waitFor(".notice", "leave-message")
	b.tabTo("[name=switch]")
	run(b, chromedp.KeyEvent(" "))
	b.enter()
	b.waitFor(".notice", "service closed")
	b.tabTo(".notice a")
	b.enter()
	b.waitFor("h1", "Sales at berlin")
}

// watchFocus lists in unseen each control that is drawn, until it has had the focus and shown that.
const watchFocus = `
	window.unseen = new Set([...document.querySelectorAll("a[href], input, select, button, summary, [tabindex='0']")]
		.filter(e => e.checkVisibility() && e.getBoundingClientRect().width && !e.closest("[aria-hidden]")));
	addEventListener("keyup", () => getComputedStyle(document.activeElement).outlineStyle == "none" || unseen.delete(document.activeElement));
	unseen.size`

// tabThrough wants Tab to reach every control of the open page.
func (b browser) tabThrough(page string) {
	const partsOfATime = 8 // at which Tab stops in one field
	controls := run(b, chromedp.Evaluate[int](watchFocus))
	run(b, chromedp.KeyEvent(strings.Repeat("\t", controls+partsOfATime)))
	if missed := run(b, chromedp.Evaluate[[]string](`[...unseen].map(e => e.outerHTML)`)); len(missed) > 0 || controls == 0 {
		b.Errorf("of the %d controls of %s, Tab does not visibly reach %q", controls, page, missed)
	}
}

// fitScreens also wants no complaint from the browser, which it makes of whatever a page fails to load.
func fitScreens(b browser) {
	listening, stop := context.WithTimeout(b.tab, 5*patience)
	defer stop()
	messages := chromedp.Console(listening)
	for i, page := range append(pages, b.apply(busyOffice)) {
		b.open(page, 1280)
		for _, width := range []int64{1280, 360} {
			run(b, chromedp.EmulateViewport(width, screenHeight))
			if got := run(b, chromedp.Evaluate[int64](`document.documentElement.scrollWidth`)); got > width {
				b.Errorf("%s is %d pixels wide on a screen of %d", page, got, width)
			}
			if *pictures != "" {
				b.save(filepath.Join(*pictures, fmt.Sprintf("%02d-%d.png", i, width)), run(b, chromedp.FullScreenshot(100)))
			}
		}
		b.tabThrough(page)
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

func printSheets(b browser) {
	for i, page := range []string{"/number?n=level2:430350", "/guide?exchange=london", "/guide"} {
		b.open(page, 1280)
		pdf := run(b, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
		if sheets := bytes.Count(pdf, []byte("/Type /Page\n")); sheets != 1 {
			b.Errorf("%s takes %d sheets", page, sheets)
		}
		if *pictures != "" {
			b.save(filepath.Join(*pictures, fmt.Sprint(i, ".pdf")), pdf)
		}
	}
	if title := run(b, chromedp.Text(chromedp.CSS(".guide h2"))); !strings.Contains(title, "Berlin") {
		b.Errorf("the guide is headed %q", title)
	}
}
