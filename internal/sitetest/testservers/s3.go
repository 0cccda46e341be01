package testservers

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"time"
)

// versitygw is where scripts/install-test-tools, which reads this line, puts the program.
const versitygw = ".tools/versitygw-v1.8.0/versitygw"

const accessKey = "letterlock"

// S3 is versitygw, which keeps each bucket as a folder and each object as a file.
type S3 struct {
	*daemon
	// Certificate is the PEM file to trust, if the server speaks HTTPS.
	Certificate string

	endpoint, secret string
	buckets          atomic.Int64
}

// StartS3 starts a server with no buckets, which ends with this process at the latest.
// The working directory must be in the repository.
func StartS3() (*S3, error) { return startS3("http") }

// StartS3OverHTTPS is [StartS3] with a self-signed certificate.
func StartS3OverHTTPS() (*S3, error) { return startS3("https") }

func startS3(scheme string) (*S3, error) {
	program, found := findTool(versitygw)
	if !found {
		return nil, notInstalled("versitygw")
	}
	d, err := newDaemon("s3")
	if err != nil {
		return nil, err
	}
	s := &S3{daemon: d, endpoint: scheme + "://" + d.address(), secret: rand.Text()}
	buckets, versions := filepath.Join(d.dir, "buckets"), filepath.Join(d.dir, "versions")
	environment := []string{"ROOT_ACCESS_KEY=" + accessKey, "ROOT_SECRET_KEY=" + s.secret}
	roots := x509.NewCertPool()
	if scheme == "https" {
		s.Certificate = filepath.Join(d.dir, "certificate.pem")
		key := filepath.Join(d.dir, "key.pem")
		environment = append(environment, "VGW_CERT="+s.Certificate, "VGW_KEY="+key)
		err = selfSign(s.Certificate, key, roots)
	}
	d.crash = syscall.SIGKILL
	d.command = func() *exec.Cmd {
		command := exec.Command(program, "--port", d.address(), "--quiet", "--keep-alive", "--health", "/health", "posix", "--versioning-dir", versions, buckets)
		command.Env = environment
		return command
	}
	transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{RootCAs: roots}}
	probe := http.Client{Timeout: 5 * time.Second, Transport: transport}
	d.ready = func() error {
		response, err := probe.Get(s.endpoint + "/health")
		if err != nil {
			return err
		}
		return response.Body.Close()
	}
	for _, dir := range []string{buckets, versions} {
		if err == nil {
			err = os.Mkdir(dir, 0o700)
		}
	}
	if err == nil {
		err = d.Start()
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return s, nil
}

// selfSign writes a certificate for 127.0.0.1 and its key, and adds it to roots.
func selfSign(certificate, key string, roots *x509.CertPool) error {
	output, err := exec.Command("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
		"-subj", "/CN=S3", "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key).CombinedOutput()
	if err != nil {
		return fmt.Errorf("openssl: %w\n%s", err, output)
	}
	text, err := os.ReadFile(certificate)
	roots.AppendCertsFromPEM(text)
	return err
}

// NewBucket returns an empty bucket's address, as --blobs takes it, and the folder of its files.
// Beside the objects, the server may keep a folder named .sgwtmp there.
func (s *S3) NewBucket() (url, dir string, err error) {
	name := fmt.Sprint("test", s.buckets.Add(1))
	dir = filepath.Join(s.dir, "buckets", name)
	return fmt.Sprintf("s3://%s:%s@%s?endpoint=%s", accessKey, s.secret, name, s.endpoint), dir, os.Mkdir(dir, 0o700)
}
