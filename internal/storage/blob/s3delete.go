package blob

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"

	"github.com/minio/minio-go/v7"
)

// Delete removes one blob with all its versions, if it is there.
func (s *S3) Delete(folder, name string) error {
	key := s.key(folder, name)
	return s.call("delete blob", func() error {
		if err := s.remove([]minio.ObjectInfo{{Key: key}}); err != nil {
			return s3Failure("delete blob", err)
		}
		return s.removeVersions(key, func(other string) bool { return other == key })
	})
}

// DeleteFolder removes a folder's blobs with all their versions, if there are any.
func (s *S3) DeleteFolder(folder string) error {
	return s.call("delete blob", func() error {
		entries, err := s.list(folder)
		if err != nil {
			return err
		}
		objects := make([]minio.ObjectInfo, len(entries))
		for i, entry := range entries {
			objects[i].Key = s.key(folder, entry.Name)
		}
		if err := s.remove(objects); err != nil {
			return s3Failure("delete blob folder", err)
		}
		return s.removeVersions(s.key(folder, ""), func(string) bool { return true })
	})
}

func (s *S3) remove(objects []minio.ObjectInfo) error {
	for batch := range slices.Chunk(objects, s.pageSize) {
		if err := s.removeBatch(batch); err != nil {
			return err
		}
	}
	return nil
}

func (s *S3) removeBatch(batch []minio.ObjectInfo) (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), s.timeLimit)
	defer cancel()
	objects := make(chan minio.ObjectInfo, len(batch))
	for _, object := range batch {
		objects <- object
	}
	close(objects)
	for failed := range s.core.RemoveObjects(ctx, s.bucket, objects, minio.RemoveObjectsOptions{}) {
		// Some servers report an object that is already gone.
		if failed.ObjectName == "" || minio.ToErrorResponse(failed.Err).Code != minio.NoSuchKey {
			err = failed.Err
		}
	}
	return err
}

// removeVersions removes what a bucket with versioning keeps of deleted objects. It looks every time, because
// versioning can be turned on at any moment. It fails only if trying again may help: a server that cannot or
// will not do this has still deleted the objects, and [S3.Health] tells of what it keeps.
func (s *S3) removeVersions(prefix string, wanted func(key string) bool) error {
	ctx := context.Background()
	versions, err := s.versions(ctx, prefix)
	if isInterruption(err) {
		return s3Failure("list old versions", err)
	} else if err != nil {
		// The start has warned if the bucket does not say whether it has versioning.
		_ = s.noteUnlistedVersions(ctx, err)
		return nil
	}
	versions = slices.DeleteFunc(versions, func(version minio.ObjectInfo) bool { return !wanted(version.Key) })
	if len(versions) == 0 {
		return nil
	}
	err = s.remove(versions)
	if isInterruption(err) {
		return s3Failure("delete old versions", err)
	}
	s.noteKeptVersions(s3Failure("delete old versions", err))
	return nil
}

// versions includes the markers that stand for deletions.
func (s *S3) versions(ctx context.Context, prefix string) (all []minio.ObjectInfo, err error) {
	for version := range s.objects(ctx, s.core, minio.ListObjectsOptions{Prefix: prefix, Recursive: true, WithVersions: true}) {
		if version.Err != nil {
			return nil, version.Err
		}
		all = append(all, minio.ObjectInfo{Key: version.Key, VersionID: version.VersionID})
	}
	return all, nil
}

// isInterruption tells trouble that may pass from a refusal, and from the reply of a server that knows no versions.
func isInterruption(err error) bool {
	if reply, answered := errors.AsType[minio.ErrorResponse](err); answered {
		return isExpiry(reply) || mayPass(reply) && reply.StatusCode != http.StatusNotImplemented
	}
	return errors.As(err, new(net.Error)) || errors.Is(err, io.ErrUnexpectedEOF)
}

// checkVersions warns at the start if deletions are going to leave versions behind.
func (s *S3) checkVersions(ctx context.Context) {
	if _, err := s.versions(ctx, s.prefix+absentKey); err != nil && !isInterruption(err) {
		if err := s.noteUnlistedVersions(ctx, err); err != nil {
			slog.Warn("cannot tell whether the S3 bucket has versioning, which would keep deleted files", "error", err)
		}
	}
}

// noteUnlistedVersions counts a failure to list versions only if the bucket has any. It fails if it cannot tell.
func (s *S3) noteUnlistedVersions(ctx context.Context, cause error) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeLimit)
	defer cancel()
	versioning, err := s.core.GetBucketVersioning(ctx, s.bucket)
	if err != nil {
		return s3Failure("read bucket versioning", err)
	}
	if versioning.Enabled() || versioning.Suspended() {
		s.noteKeptVersions(s3Failure("list old versions", cause))
	}
	return nil
}
