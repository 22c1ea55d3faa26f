<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by `alcove setup desktop`. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-playlistfs-playlist">
    <comment>List of files</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.playlist"/>
  </mime-type>
</mime-info>
