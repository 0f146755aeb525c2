%%js
