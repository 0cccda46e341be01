package budget

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// testMemory gives a pool of 4 MiB, which admits 48 silent connections.
const testMemory = 16 << 20

// pipes is a listener of in-memory connections, so that time in a test is the test's own.
type pipes struct {
	net.Listener
	queue chan net.Conn
}

func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p.queue; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error {
	close(p.queue)
	return nil
}

// rig is a server that takes in each body. At /staff the caller is staff, at /work the handler then waits for finish, and at /brief for a moment.
type rig struct {
	*Budget
	t      *testing.T
	pipes  pipes
	finish chan struct{}
}

func withRig(t *testing.T, spareDisk int64, test func(*rig)) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, pipes: pipes{queue: make(chan net.Conn, 1000)}, finish: make(chan struct{})}
		r.Budget = New(testMemory, dir, func() int64 { return spareDisk - r.held(&r.spool) })
		server := &http.Server{Handler: r.Handler(r)}
		Watch(server)
		go func() { _ = server.Serve(r.Listen(r.pipes)) }()
		test(r)
		close(r.finish)
		_ = server.Close()
		synctest.Wait()
		if memory, spool := r.held(&r.memory), r.held(&r.spool); memory != 0 || spool != 0 {
			t.Errorf("%d bytes of memory and %d of spool were not given back", memory, spool)
		}
	})
}

func (r *rig) ServeHTTP(_ http.ResponseWriter, request *http.Request) {
	ticket := Of(request.Context())
	if request.URL.Path == "/staff" {
		ticket.MarkStaff()
	}
	body := ticket.NewBuffer()
	defer body.Close()
	if _, err := io.Copy(body, request.Body); err != nil {
		panic(http.ErrAbortHandler)
	}
	if request.URL.Path == "/work" && ticket.Reserve(request.Context(), Texts, 0) == nil {
		<-r.finish
	}
	if request.URL.Path == "/brief" && ticket.Reserve(request.Context(), Texts, 0) == nil {
		select {
		case <-r.finish:
			panic(http.ErrAbortHandler)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func (r *rig) held(p *pool) int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return p.total
}

// visitor is a connection that has sent what it could.
type visitor struct {
	net.Conn
	answered, cut chan struct{}
}

func (r *rig) connect(text string) visitor {
	theirs, ours := net.Pipe()
	v := visitor{theirs, make(chan struct{}), make(chan struct{})}
	r.t.Cleanup(func() { _ = theirs.Close() })
	r.pipes.queue <- ours
	go func() { _, _ = io.WriteString(theirs, text) }()
	go func() {
		reader := bufio.NewReader(theirs)
		if status, _ := reader.ReadString('\n'); strings.Contains(status, "200") {
			close(v.answered)
		}
		_, _ = io.Copy(io.Discard, reader)
		close(v.cut)
	}()
	synctest.Wait()
	time.Sleep(time.Millisecond)
	return v
}

// post leaves out the last missing bytes of a body.
func (r *rig) post(path string, size, missing int) visitor {
	return r.connect(fmt.Sprintf("POST %s HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s", path, size, strings.Repeat("x", size-missing)))
}

func (r *rig) expect(what string, event chan struct{}, want bool) {
	r.t.Helper()
	synctest.Wait()
	got := false
	select {
	case <-event:
		got = true
	default:
	}
	if got != want {
		r.t.Errorf("%s: %v, want %v", what, got, want)
	}
}

func TestStalledStrangersGiveWayAndStaffDoNot(t *testing.T) {
	for name, stall := range map[string]func(*rig) visitor{
		"silent":       func(r *rig) visitor { return r.connect("") },
		"small bodies": func(r *rig) visitor { return r.post("/", 60_000, 1) },
		"large bodies": func(r *rig) visitor { return r.post("/", 1<<20, 1) },
		"long headers": func(r *rig) visitor { return r.connect("GET / HTTP/1.1\r\n" + strings.Repeat("a:\r\n", 8000)) },
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, 16<<20, func(r *rig) {
				staff, first := r.post("/staff", 1<<20, 1), stall(r)
				for range 100 {
					stall(r)
					if memory, spool := r.held(&r.memory), r.held(&r.spool); memory > testMemory/4 || spool > 8<<20 {
						t.Fatalf("%d bytes of memory and %d of spool are held", memory, spool)
					}
				}
				honest := r.post("/", 10_000, 0)
				time.Sleep(30 * time.Second)
				r.expect("the honest visitor was answered", honest.answered, true)
				r.expect("the first stranger was cut", first.cut, true)
				_, _ = staff.Write([]byte("x"))
				r.expect("staff were answered", staff.answered, true)
			})
		})
	}
}

func TestNobodyIsCutWhileThereIsRoom(t *testing.T) {
	withRig(t, 16<<20, func(r *rig) {
		slow := r.post("/", 1<<20, 1)
		for range 200 {
			time.Sleep(time.Minute)
			_ = r.post("/", 1<<20, 0).Close()
		}
		r.expect("the slow visitor was cut", slow.cut, false)
	})
}

func TestANewConnectionIsSafeFromNewerOnesForASecond(t *testing.T) {
	withRig(t, 0, func(r *rig) {
		first := r.connect("")
		for range 500 {
			r.connect("")
		}
		r.expect("cut within its grace", first.cut, false)
		time.Sleep(grace)
		r.expect("cut after it", first.cut, true)
	})
}

func TestAWholeSmallRequestOutlastsStalledOnes(t *testing.T) {
	withRig(t, 0, func(r *rig) {
		whole := r.post("/work", 60_000, 0)
		for range 100 {
			time.Sleep(time.Second)
			r.post("/", 60_000, 1)
		}
		r.expect("cut while it waited for the server", whole.cut, false)
	})
}

func TestConnectionsThatAreKeptBusyGiveWay(t *testing.T) {
	withRig(t, 0, func(r *rig) {
		for range 48 {
			r.connect(strings.Repeat("GET /brief HTTP/1.1\r\nHost: x\r\n\r\n", 2000))
		}
		honest := r.post("/", 10_000, 0)
		time.Sleep(newFor + 2*grace)
		r.expect("the newcomer was answered", honest.answered, true)
	})
}

func TestStaffCannotShutStrangersOut(t *testing.T) {
	withRig(t, 0, func(r *rig) {
		for range 100 {
			r.post("/staff", 60_000, 1)
		}
		honest := r.post("/", 10_000, 0)
		time.Sleep(30 * time.Second)
		r.expect("the stranger was answered", honest.answered, true)
	})
}

// withTicket runs work as a request does.
func withTicket(b *Budget, work func(*Ticket)) {
	handler := b.Handler(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { work(Of(r.Context())) }))
	handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil))
}

func TestABufferKeepsItsBytesWhateverTheDiskHas(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	content := make([]byte, 1<<20)
	_, _ = random.Read(content)
	for name, disk := range map[string]struct {
		dir   string
		spare int64
		filed bool
	}{
		"room": {t.TempDir(), 1 << 30, true}, "room for a part": {t.TempDir(), 200_000, true},
		"no room": {t.TempDir(), -1, false}, "a failure": {os.DevNull, 1 << 30, false},
	} {
		withTicket(New(testMemory, disk.dir, func() int64 { return disk.spare }), func(ticket *Ticket) {
			buffer := ticket.NewBuffer()
			defer buffer.Close()
			for rest := bytes.NewBuffer(content); rest.Len() > 0; {
				if _, err := buffer.Write(rest.Next(1 << (random.Uint64() % 16))); err != nil {
					t.Fatal(err)
				}
			}
			if got, _ := io.ReadAll(buffer.Reader()); !bytes.Equal(got, content) || buffer.filed > 0 != disk.filed {
				t.Errorf("with %s: read %d bytes, of which %d were on disk", name, len(got), buffer.filed)
			}
		})
	}
}

func TestNoLaneWaitsForAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(testMemory, "", nil)
		waits := func(staff bool, lane Lane, bytes int64) (err error) {
			withTicket(b, func(ticket *Ticket) {
				if staff {
					ticket.MarkStaff()
				}
				ctx, stop := context.WithTimeout(t.Context(), time.Hour)
				defer stop()
				err = ticket.Reserve(ctx, lane, bytes)
			})
			return err
		}
		for _, full := range []Lane{Files, Texts} {
			withTicket(b, func(ticket *Ticket) {
				_ = ticket.Reserve(t.Context(), full, 1<<40)
				got := fmt.Sprint(waits(false, full, 1<<20) != nil, waits(false, Files+Texts-full, 1<<20), waits(false, Texts, 1000), waits(true, full, 1<<20))
				if got != "true <nil> <nil> <nil>" {
					t.Errorf("with lane %d full, its own, the other, small and staff work got %s", full, got)
				}
			})
		}
	})
}
