about: requests and responses in other fences are named
steps:
  - run: check
    codes:
      { result.md: [unread-result], http.md: [untested-block], bash.md: [untested-block], json.md: [untested-block] }
